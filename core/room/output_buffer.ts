// Gathers what one request or job prints into frames, with users' bytes made safe to show.

import { STDOUT } from "../kernel/terminal.ts";
import type { Output } from "../protocol/frames.ts";
import type { Action, Replay } from "../shell/actions.ts";
import { escapeBytes, escapeLines, escapeText, StreamEscaper } from "../text/mod.ts";
import type { Clock } from "./pacing/clock.ts";

const FRAME_TEXT = 64 * 1024;

/** In the order in which a client shows them. */
const STREAMS = ["stdout", "stderr", "remark"] as const;
type Stream = typeof STREAMS[number];

type Decoder = Pick<StreamEscaper, "push" | "end">;

/** One character for each byte, as `btoa` takes them. */
const EXACT: Decoder = { push: (bytes) => utf16.decode(new Uint16Array(bytes)), end: () => "" };
const utf16 = new TextDecoder("utf-16");

/** What the last frame of a command has. */
export type LastFields = Pick<Output, "status" | "endsScript" | "context" | "replay">;

export interface OutputBufferOptions {
  send(frame: Output): void;
  clock: Clock;
  forPerson: boolean;
  /** Stdout goes out unescaped, as `data`. */
  asBytes: boolean;
  /** Whether what is printed just now is private. */
  isPrivate(): boolean;
}

export class OutputBuffer {
  readonly #id: number | undefined;
  readonly #send: (frame: Output) => void;
  readonly #clock: Clock;
  readonly #escapers: Record<"stdout" | "stderr", Decoder>;
  readonly #isPrivate: () => boolean;
  #text: Partial<Record<Stream, string>> | undefined;
  #isTextPrivate = false;
  #parts = 0;

  /** A background job has no id. */
  constructor(id: number | undefined, { send, clock, forPerson, asBytes, isPrivate }: OutputBufferOptions) {
    const escaper = () => new StreamEscaper(forPerson ? escapeLines : escapeBytes);
    this.#id = id;
    this.#send = send;
    this.#clock = clock;
    this.#isPrivate = isPrivate;
    this.#escapers = { stdout: asBytes ? EXACT : escaper(), stderr: escaper() };
  }

  write(fd: number, bytes: Uint8Array): void {
    const stream = fd === STDOUT ? "stdout" : "stderr";
    this.#endCharacter(stream === "stdout" ? "stderr" : "stdout");
    this.#add(stream, this.#escapers[stream].push(bytes));
  }

  remark(text: string): void {
    this.#endCharacters();
    this.#add("remark", `${escapeText(text)}\n`);
  }

  inform(text: string): void {
    this.#endCharacters();
    this.#flush();
    this.#separateByPrivacy();
    this.#frame({ stderr: escapeText(text), info: true });
  }

  act(action: Action, replay?: Replay): void {
    this.#endCharacters();
    this.#separateByPrivacy();
    this.#frame({ action, replay });
  }

  /** Sends what is left. A request's last frame has its status. */
  end(last?: LastFields): void {
    this.#endCharacters();
    if (!last) return this.#flush();
    this.#separateByPrivacy();
    this.#frame(last);
  }

  /** The start of a character must not wait for its rest behind other text. */
  #endCharacter(stream: "stdout" | "stderr"): void {
    this.#add(stream, this.#escapers[stream].end());
  }

  #endCharacters(): void {
    this.#endCharacter("stdout");
    this.#endCharacter("stderr");
  }

  #add(stream: Stream, text: string): void {
    if (text === "") return;
    this.#separateByPrivacy();
    if (STREAMS.slice(STREAMS.indexOf(stream) + 1).some((later) => this.#text?.[later])) this.#flush();
    // A quick command gets one frame. One that goes on is heard from in every round.
    if (!this.#text) this.#clock.nextRound().then(() => this.#flush());
    this.#text ??= {};
    if ((this.#text[stream] = (this.#text[stream] ?? "") + text).length >= FRAME_TEXT) this.#flush();
  }

  /** A frame is private as a whole, or not at all. */
  #separateByPrivacy(): void {
    if (this.#isTextPrivate === this.#isPrivate()) return;
    this.#flush();
    this.#isTextPrivate = this.#isPrivate();
  }

  #flush(): void {
    if (this.#text) this.#frame({});
  }

  #frame(fields: Partial<Output>): void {
    const part = this.#id === undefined ? undefined : this.#parts++;
    const text = this.#text;
    this.#text = undefined;
    const frame: Output = { type: "output", id: this.#id, part, ...text, ...fields };
    if (this.#isTextPrivate) frame.isPrivate = true;
    const isExact = frame.stdout && this.#escapers.stdout === EXACT;
    this.#send(isExact ? { ...frame, stdout: undefined, data: btoa(frame.stdout!) } : frame);
  }
}
