// Runs commands over a link, one at a time, and hands what comes back to a console.

import { SystemError } from "../../core/fs/errors.ts";
import {
  type Change,
  type Context,
  MAX_LINE_LENGTH,
  type Output,
  type ServerMessage,
  type Welcome,
} from "../../core/protocol.ts";
import { Status } from "../../core/shell/errors.ts";
import { escapeLine, grouped } from "../../core/text.ts";
import type { Link } from "./link.ts";

export interface Console {
  show(output: Output): void;
  /** A line for a command that reads the terminal. Null ends the input. */
  ask(prompt: string): Promise<string | null>;
  changed?(changes: Change[]): void;
}

export class ShellClient {
  context: Context = { name: "", following: [] };
  hasEnded = false;
  readonly #link: Link;
  readonly #console: Console;
  #lastId = 0;

  constructor(link: Link, console: Console) {
    this.#link = link;
    this.#console = console;
    link.heard.listen((message) => this.#onMessage(message));
    link.ended.then(() => this.hasEnded = true);
  }

  async start(hello: { name?: string; terminal: boolean; bytes?: boolean }): Promise<Welcome> {
    const welcomed = this.#next((message) => message.type === "welcome" && message);
    welcomed.catch(() => {}); // if the link does not open, that failure is the one to report
    await this.#link.open({ type: "hello", ...hello });
    const welcome = (await welcomed)!;
    this.context = welcome;
    return welcome;
  }

  /** The command's status, or undefined if the thread has exited. Throws if it has ended otherwise. */
  async run(line: string, columns?: number): Promise<number | undefined> {
    if (line.length > MAX_LINE_LENGTH) {
      this.#complain(`the line is too long; the limit is ${grouped(MAX_LINE_LENGTH)} characters`);
      return Status.usage;
    }
    const id = ++this.#lastId;
    const answered = this.#next((message) => {
      if (message.type === "error" && message.id === id) return { status: Status.failed };
      return message.type === "output" && message.id === id && message.status !== undefined && message;
    });
    this.#link.send({ type: "command", id, line, columns });
    return (await answered)?.status;
  }

  async complete(line: string): Promise<{ start: number; words: string[] }> {
    const answered = this.#next((message) => message.type === "completions" && message);
    this.#link.send({ type: "complete", line });
    return await answered ?? { start: 0, words: [] };
  }

  interrupt(): void {
    this.#link.send({ type: "interrupt" });
  }

  /** The first message that `pick` takes, or undefined if the thread exits first. */
  #next<T>(pick: (message: ServerMessage) => T | false): Promise<T | undefined> {
    return new Promise((resolve, reject) => {
      const stop = this.#link.heard.listen((message) => {
        const picked = pick(message);
        if (picked === false) return;
        stop();
        resolve(picked);
      });
      this.#link.ended.then((reason) => reason ? reject(new SystemError("EIO", reason)) : resolve(undefined));
    });
  }

  async #onMessage(message: ServerMessage): Promise<void> {
    if (message.type === "notice") this.#complain(message.text);
    // A refusal without an id closes the link, which then gives the reason.
    if (message.type === "error" && this.#lastId > 0) this.#complain(message.message);
    if (message.type === "changes") this.#console.changed?.(message.changes);
    if (message.type !== "output") return;

    this.context = message.context ?? this.context;
    this.#console.show(message);
    const { action } = message;
    if (action?.kind === "input") {
      this.#link.send({ type: "input", text: await this.#console.ask(action.prompt) });
    }
    if (action?.kind === "upload" || action?.kind === "download") {
      this.#complain(`${action.kind} works in the browser; for an image, use threados put and threados get`);
    }
  }

  #complain(text: string): void {
    this.#console.show({ type: "output", stderr: `threados: ${escapeLine(text)}\n` });
  }
}
