// Runs the commands of `threados shell` through the protocol client, and hands what comes back to a console.

import { FEATURES } from "../../core/features.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { ProtocolClient } from "../../core/protocol/client.ts";
import { sendFile } from "../../core/protocol/files.ts";
import type { Change, Hello, Output, ServerMessage } from "../../core/protocol/frames.ts";
import type { WantedFile } from "../../core/shell/actions.ts";
import { NO_EDITOR } from "../../core/shell/commands/edit.ts";
import { Status } from "../../core/shell/errors.ts";
import { MAX_LINE_LENGTH } from "../../core/shell/limits.ts";
import { escapeLine, grouped } from "../../core/text/mod.ts";
import type { OpenTransport } from "./transports.ts";

export interface Console {
  show(output: Output): void;
  /** A line for a command that reads the terminal. Null ends the input. */
  ask(prompt: string): Promise<string | null>;
  /** The rest of the input. It may stop once that is more than is wanted. */
  readAll(wanted: WantedFile): Promise<Uint8Array>;
  changed?(changes: Change[]): void;
}

interface CommandRunnerOptions {
  console: Console;
  name: string | undefined;
  hello: Pick<Hello, "terminal" | "bytes">;
}

export class CommandRunner {
  readonly client: ProtocolClient;
  /** `set -e` has ended the latest command. */
  hasGivenUp = false;
  readonly #console: Console;

  /** Throws if the server does not welcome it. */
  static async start(transport: OpenTransport, options: CommandRunnerOptions): Promise<CommandRunner> {
    const runner = new CommandRunner(transport, options);
    await runner.#next((message) => message.type === "welcome");
    return runner;
  }

  private constructor(transport: OpenTransport, { console, name, hello }: CommandRunnerOptions) {
    const { key, parent } = transport.credentials;
    const features = hello.terminal ? FEATURES.all : [];
    this.#console = console;
    this.client = new ProtocolClient(transport, {
      keys: { key },
      parent,
      name,
      hello: { ...hello, prints: features.flatMap(({ prints = [] }) => prints) },
    });
    this.client.listen((message) => this.#onMessage(message));
    const print = (stdout: string) => console.show({ type: "output", stdout });
    const complain = (text: string) => this.#complain(text);
    for (const feature of features) feature.attend?.(this.client, { print, complain });
  }

  /** The command's status, or undefined if the thread has exited. Throws if it has ended otherwise. */
  async run(line: string): Promise<number | undefined> {
    if (line.length > MAX_LINE_LENGTH) {
      this.#complain(`the line is too long; the limit is ${grouped(MAX_LINE_LENGTH)} characters`);
      return Status.usage;
    }
    const status = this.#next((message) => {
      if (message.type === "error" && (message.id !== undefined || message.code === "unsent")) {
        return Status.failed;
      }
      return message.type === "output" && (message.status ?? false);
    });
    if (!this.client.isOver) this.client.command(line);
    return await status;
  }

  async complete(line: string): Promise<{ start: number; words: string[] }> {
    const answer = this.#next((message) => message.type === "completions" && message);
    this.client.send({ type: "complete", line });
    return await answer ?? { start: 0, words: [] };
  }

  /** The first thing that `pick` makes of a message, or undefined if the thread exits first. */
  async #next<T>(pick: (message: ServerMessage) => T | false): Promise<T | undefined> {
    const picked = await this.client.next(pick);
    if (picked !== undefined || this.client.hasExited) return picked;
    throw new SystemError("EIO", this.client.reason.value!);
  }

  async #onMessage(message: ServerMessage): Promise<void> {
    if (message.type === "notice") this.#complain(message.text);
    // A refusal of the hello ends the client, which then gives the reason.
    if (message.type === "error" && this.client.welcome.value) this.#complain(message.message);
    if (message.type === "changes") this.#console.changed?.(message.changes);
    if (message.type !== "output") return;

    if (message.status !== undefined) this.hasGivenUp = message.endsScript ?? false;
    this.#console.show(message);
    const { action } = message;
    if (action?.kind === "input") {
      this.client.send({ type: "input", text: await this.#console.ask(action.prompt) });
    }
    if (action?.kind === "file") sendFile(this.client, await this.#console.readAll(action), action);
    if (action?.kind === "upload" || action?.kind === "download") {
      this.#complain(`${action.kind} works in the browser; for an image, use threados put and threados get`);
    }
    if (action?.kind === "edit") this.#complain(`edit ${NO_EDITOR}`);
    if (action?.kind === "qr") this.#complain("room qr works in the browser; room links prints the link");
  }

  #complain(text: string): void {
    this.#console.show({ type: "output", stderr: `threados: ${escapeLine(text)}\n` });
  }
}
