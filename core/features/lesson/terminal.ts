// One terminal of a lesson: a client of its room, at which the lesson's lines are typed.

import { newsIn, summarize } from "../../inspect/change_notices.ts";
import { ProtocolClient } from "../../protocol/client.ts";
import type { Credentials, ServerMessage } from "../../protocol/frames.ts";
import { promptOf, type TerminalPast, type TextPiece, Transcriber } from "../../protocol/transcriber.ts";
import { localTransport } from "../../room/local_transport.ts";
import type { Room } from "../../room/room.ts";
import { withoutLinks } from "../../text/links.ts";
import type { TerminalText } from "../../timeline/timeline.ts";

export interface LessonTerminalOptions {
  name: string;
  credentials: Credentials;
  show(text: Omit<TerminalText, "step">): void;
}

export class LessonTerminal {
  readonly client: ProtocolClient;
  readonly #options: LessonTerminalOptions;
  readonly #transcriber = new Transcriber();
  /** Present while a command waits for a line. */
  #prompt: string | undefined;
  readonly #shown: TextPiece[] = [];
  readonly #stopListening: () => void;

  constructor(room: Room, options: LessonTerminalOptions) {
    const { name, credentials: { key, parent } } = this.#options = options;
    const hello = { terminal: true };
    this.client = new ProtocolClient(localTransport(room), { name, keys: { key }, parent, hello });
    this.#stopListening = this.client.listen((message) => this.#hear(message));
  }

  get tid(): number {
    return this.client.welcome.value!.tid;
  }

  get isReading(): boolean {
    return this.#prompt !== undefined;
  }

  /** Its command has neither ended nor asked for a line. */
  get isBusy(): boolean {
    return this.client.busy.value && !this.isReading;
  }

  /** `^C` and `^D` stand for those keys. */
  type(given: string): void {
    const { client, tid } = this;
    const prompt = this.#prompt;
    // A pasted session has the question in front of its answer.
    const line = prompt && given.startsWith(prompt) ? given.slice(prompt.length) : given;
    const key = line.trim();
    const thread = { name: client.context.value.name, tid };
    this.#prompt = undefined;
    this.#show(this.#transcriber.typed(line, client.busy.value ? undefined : promptOf(thread)));
    if (key === "^C") client.send({ type: "interrupt" });
    else if (prompt !== undefined) client.send({ type: "input", text: key === "^D" ? null : line });
    else client.command(key === "^D" ? "exit" : line);
  }

  /** A live terminal takes the client over. It gets what this one has shown, and the prompt that waits for a line. */
  handOver(): TerminalPast {
    this.#stopListening();
    // That prompt is the live terminal's to draw.
    return {
      shown: this.#prompt && this.#shown.at(-1)!.text === this.#prompt
        ? this.#shown.slice(0, -1)
        : this.#shown,
      question: this.#prompt,
    };
  }

  #hear(message: ServerMessage): void {
    if (message.type === "changes") {
      const news = newsIn(message.changes, this.client.context.value.following, { isOwnOnly: true });
      for (const line of summarize(news)) this.#hear({ type: "output", remark: `${line}\n` });
    }
    if (message.type === "notice") this.#hear({ type: "output", remark: `${message.text}\n` });
    if (message.type === "error") this.#hear({ type: "output", stderr: `${message.message}\n` });
    if (message.type !== "output") return;
    const { action, stdout, status } = message;
    if (action?.kind === "input") this.#prompt = action.prompt;
    if (status !== undefined) this.#prompt = undefined;
    // Its room is gone when the lesson is shown, so the links lead nowhere and nothing else is a secret.
    const shown = message.isPrivate ? { isPrivate: false, stdout: stdout && withoutLinks(stdout) } : {};
    this.#show(this.#transcriber.output({ ...message, ...shown }));
  }

  #show(pieces: TextPiece[]): void {
    this.#shown.push(...pieces);
    for (const piece of pieces) this.#options.show({ ...piece, tid: this.tid });
  }
}
