// Joins typed lines into whole commands. A client shows a second prompt while a command goes on, and sends it
// only when it is whole, so no part of it can run alone.

import { plainWord } from "../../text/lookalikes.ts";
import { MAX_LINE_LENGTH } from "../limits.ts";
import { whyNoEnd } from "./here_documents.ts";
import { parse, TYPED } from "./parser.ts";
import { BadSyntax } from "./scanner.ts";

export const SECOND_PROMPT = "> ";

/** Stands for a newline where a command has one line to be edited in. With its variation selector, nobody types it. */
const FOLD = "\u21b5\ufe0e";

export function folded(command: string): string {
  return command.replaceAll("\n", FOLD);
}

export function unfolded(line: string): string {
  return line.replaceAll(FOLD, "\n");
}

/** Up to this length each line is parsed, so that a slip shows at once. Beyond it, only a line that may be the last. */
const SHORT = 1000;

/** Parsing stops at a fault, so only the look of the line can tell that more was to follow. */
const GOES_ON = /<<|[;&|]\s*(?:if|for|while|until|case|then|do)(?!\S)|(?:[({|\\]|&&)\s*$/;

interface Joined {
  command: string;
  /** It has only blanks, a prompt or a comment. */
  isEmpty: boolean;
  /** It breaks off at a syntax error before its end, so the lines after it must not run either. */
  isBrokenOff: boolean;
}

export class LineJoiner {
  /** The lines so far, each with its newline. */
  #text = "";
  #lineCount = 0;
  #latest = "";
  #awaits: BadSyntax["awaits"];

  /** The lines so far are no whole command yet. */
  get isJoining(): boolean {
    return this.#lineCount > 0;
  }

  get isInDocument(): boolean {
    return this.#awaits?.kind === "document";
  }

  /** For someone who did not mean to open a quote, or who meant to end a here-document. */
  get hint(): string | undefined {
    const slip = this.isInDocument && whyNoEnd(this.#latest, this.#awaits!.ends[0]);
    if (slip) return `the here-document goes on: ${slip}`;
    return this.#awaits?.kind === "quote" && this.#lineCount === 1
      ? "a quote is still open; Ctrl-C gives up"
      : undefined;
  }

  /** Returns the command, if this line ends it. */
  add(line: string): Joined | undefined {
    this.#text += `${line}\n`;
    this.#lineCount++;
    this.#latest = line;
    if (this.#text.length > MAX_LINE_LENGTH) {
      return { isBrokenOff: this.#lineCount > 1, isEmpty: false, command: this.take() };
    }
    if (this.#text.length > SHORT && !this.#mayEndAt(line)) return undefined;
    try {
      const { body } = parse(this.#text, TYPED, { mayGoOn: true });
      return { command: this.take(), isEmpty: body.length === 0, isBrokenOff: false };
    } catch (error) {
      if (!(error instanceof BadSyntax)) throw error;
      this.#awaits = error.awaits;
      if (error.isUnfinished) return undefined;
      return { command: this.take(), isEmpty: false, isBrokenOff: error.isInConstruct || GOES_ON.test(line) };
    }
  }

  /** The lines so far, when no more will come. Without its newline, a last backslash would be text. */
  takeUnfinished(): string {
    return this.take().replace(/\\$/, "\\\n");
  }

  /** Gives up the lines so far. */
  take(): string {
    const command = this.#text.slice(0, -1);
    [this.#text, this.#latest, this.#lineCount, this.#awaits] = ["", "", 0, undefined];
    return command;
  }

  #mayEndAt(line: string): boolean {
    if (!this.#awaits) return true;
    const { kind, ends } = this.#awaits;
    if (kind === "document") return line.replace(/^\t+/, "") === ends[0];
    const tokens = kind === "quote"
      ? [...line]
      : line.split(/[\s;&|(<>]+|(\))/).map((word = "") => plainWord(word));
    return ends.some((end) => tokens.includes(end));
  }
}
