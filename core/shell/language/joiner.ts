// Joins typed lines into whole commands. A client shows a second prompt while a command goes on, and sends it
// only when it is whole, so no part of it can run alone.

import { MAX_LINE_LENGTH } from "../../protocol.ts";
import { parse, TYPED } from "./parser.ts";
import { BadSyntax } from "./scanner.ts";

export const SECOND_PROMPT = "> ";

export interface Joined {
  command: string;
  /** It has only blanks, a prompt or a comment. */
  isEmpty: boolean;
  /** It breaks off at a syntax error within a construct, so the lines after it must not run either. */
  isBrokenOff: boolean;
}

export class LineJoiner {
  #lines: string[] = [];
  #awaits: BadSyntax["awaits"] = {};

  /** The lines so far are no whole command yet. */
  get isJoining(): boolean {
    return this.#lines.length > 0;
  }

  get isInDocument(): boolean {
    return this.#awaits.delimiter !== undefined;
  }

  /** For someone who did not mean to open a quote, as with the apostrophe of `it's`. */
  get hint(): string | undefined {
    const { quote } = this.#awaits;
    return quote && this.#lines.length === 1
      ? `the quote ${quote} is still open; Ctrl-C gives up`
      : undefined;
  }

  /** Returns the command, if this line ends it. */
  add(line: string): Joined | undefined {
    this.#lines.push(line);
    if (!line.includes(this.#awaits.delimiter ?? "")) return undefined;
    const text = this.#lines.join("\n");
    if (text.length >= MAX_LINE_LENGTH) {
      return { isBrokenOff: this.#lines.length > 1, isEmpty: false, command: this.take() };
    }
    try {
      const { body } = parse(`${text}\n`, TYPED);
      return { command: this.take(), isEmpty: body.length === 0, isBrokenOff: false };
    } catch (error) {
      if (!(error instanceof BadSyntax)) throw error;
      this.#awaits = error.awaits;
      if (error.isUnfinished) return undefined;
      return { command: this.take(), isEmpty: false, isBrokenOff: error.isInConstruct };
    }
  }

  /** Gives up the lines so far. */
  take(): string {
    this.#awaits = {};
    return this.#lines.splice(0).join("\n");
  }
}
