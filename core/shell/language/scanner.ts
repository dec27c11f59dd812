// A position in the text that is parsed, with its line number, and the ways in which parsing can fail.

import { grouped } from "../../text/mod.ts";
import { UsageError } from "../errors.ts";
import { MAX_NESTING, MAX_WORDS } from "../limits.ts";
import { LINE_BREAK } from "./pasted.ts";
import { isTyped, type Place, type SimpleCommand } from "./syntax.ts";

/** It stops at a single quote and at a comment, where a backslash continues nothing. */
const CONTINUED_TOKEN = /(?:[^\s'‘’\\#]|(?<![;&|()<>])#){1,64}(?=\\\n)/y;

const CONTINUATION = new RegExp(String.raw`\\${LINE_BREAK.source}`, "y");

/** Each takes a copy of the text. Any more continue a word, but no longer a keyword or a name. */
const MOST_JOINS = 100;

export class BadSyntax extends UsageError {
  /** The text stops too early, so another line may mend it. */
  isUnfinished = false;
  /** What is still open, if that is known. A line that has none of the `ends` cannot close it. */
  awaits: { kind: "quote" | "document" | "construct"; ends: string[] } | undefined;
  /** The fault is within a construct or before a here-document, so the lines that follow belong to the same command. */
  isInConstruct = false;

  constructor(message: string, readonly place: Place) {
    super(message);
  }
}

/** What all the scanners of one script gather. */
class Census {
  readonly commands: SimpleCommand[] = [];
  readonly functions: Set<string> = new Set();
  tokens = 0;
  parts = 0;
  nesting = 0;
  openDocuments = 0;
  documentLines = 0;
  /** The first thing that is refused. Parsing goes on, to find where the command that has it ends. */
  refusal: BadSyntax | undefined;
}

export class Scanner {
  at = 0;
  /** A backslash has joined the last line to one that is not there. */
  endsInContinuation = false;
  /** Lines are still coming in, so what the next one could change is unfinished. */
  mayGoOn = false;
  #place: Place;
  #nextNewline: number;
  /** Where a line's end was taken out of a token. */
  readonly #removedBreaks: number[] = [];
  #joinsLeft: number;

  /** `start` is the place of the text's first line. An inner text lies within another, so it cannot go on. */
  constructor(
    public text: string,
    start: Place,
    readonly census: Census = new Census(),
    readonly isInner: boolean = false,
  ) {
    this.#place = start;
    this.#nextNewline = text.indexOf("\n");
    this.#joinsLeft = text.includes("\\\n") ? MOST_JOINS : 0;
  }

  get place(): Place {
    this.#countLines();
    return this.#place;
  }

  #countLines(): void {
    let { line } = this.#place;
    for (; this.#nextNewline >= 0 && this.#nextNewline < this.at; line++) {
      this.#nextNewline = this.text.indexOf("\n", this.#nextNewline + 1);
    }
    for (; this.#removedBreaks[0] < this.at; line++) this.#removedBreaks.shift();
    if (line > this.#place.line) this.#place = { ...this.#place, line };
  }

  get isAtEnd(): boolean {
    return this.at >= this.text.length;
  }

  /** The next character, or "" at the end. */
  get char(): string {
    return this.text.charAt(this.at);
  }

  /** What a sticky pattern matches here. */
  peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    if (match) this.at += match[0].length;
    return match;
  }

  skip(text: string): boolean {
    const isThere = this.text.startsWith(text, this.at);
    if (isThere) this.at += text.length;
    return isThere;
  }

  /** Passes over a backslash that ends a line. */
  skipContinuation(): boolean {
    if (this.char !== "\\" || !this.take(CONTINUATION)) return false;
    this.endsInContinuation = this.isAtEnd;
    return true;
  }

  /** A line may be continued in the middle of a keyword, an operator or a name, which must then be read as one. */
  joinContinuedToken(): void {
    for (let start; this.#joinsLeft > 0 && (start = this.peek(CONTINUED_TOKEN)?.[0]); this.#joinsLeft--) {
      const end = this.at + start.length;
      this.#countLines();
      this.text = this.text.slice(0, end) + this.text.slice(end + 2);
      this.#nextNewline = this.text.indexOf("\n", end);
      this.#removedBreaks.push(end);
      this.endsInContinuation = end === this.text.length;
    }
  }

  inner(text: string, start: Place): Scanner {
    return new Scanner(text, start, this.census, true);
  }

  countToken(): void {
    if (++this.census.tokens <= MAX_WORDS) return;
    throw this.error(`the ${this.whole} has too many words; the limit is ${grouped(MAX_WORDS)}`);
  }

  /** Reads something that lies within something else. */
  nested<T>(read: () => T): T {
    if (++this.census.nesting > MAX_NESTING) {
      throw this.error(`too much is nested here; the limit is ${MAX_NESTING} levels`);
    }
    const result = read();
    this.census.nesting--;
    return result;
  }

  get whole(): string {
    return isTyped(this.#place) ? "line" : "program";
  }

  refuse(message: string): void {
    this.census.refusal ??= new BadSyntax(message, this.place);
  }

  /** Something that was refused earlier is the likelier cause, so its message goes first. */
  error(message: string, place: Place = this.place): BadSyntax {
    const error = this.census.refusal ?? new BadSyntax(message, place);
    error.isInConstruct = this.census.nesting > 0 || this.census.openDocuments > 0;
    error.isUnfinished = this.endsInContinuation && !this.isInner;
    return error;
  }

  unfinished(message: string, place: Place, awaits?: BadSyntax["awaits"]): BadSyntax {
    return Object.assign(this.error(message, place), { isUnfinished: !this.isInner, awaits });
  }
}
