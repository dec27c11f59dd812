// A line and the cursor in it, as a value. The cursor always stands between two whole characters.

import { characters } from "./characters.ts";

const WORD = /^[\p{L}\p{N}]/u;
const NOT_BLANK = /^\S/;

export class Line {
  static readonly EMPTY: Line = new Line("");

  readonly text: string;
  /** An index into `text`. */
  readonly cursor: number;
  /** Where each character starts, and then where the last one ends. */
  #stops = [0];
  /** The cursor's place in `#stops`. */
  #at: number;

  constructor(text: string, cursor = text.length) {
    this.text = text.toWellFormed();
    for (const character of characters(this.text)) {
      this.#stops.push(this.#stops.at(-1)! + character.text.length);
    }
    this.#at = this.#stops.findIndex((stop) => stop >= Math.min(cursor, text.length));
    this.cursor = this.#stops[this.#at];
  }

  get before(): string {
    return this.text.slice(0, this.cursor);
  }

  get after(): string {
    return this.text.slice(this.cursor);
  }

  get left(): number {
    return this.#stops[this.#at - 1] ?? 0;
  }

  get right(): number {
    return this.#stops[this.#at + 1] ?? this.text.length;
  }

  get wordLeft(): number {
    return this.#pastRun(WORD, -1);
  }

  get wordRight(): number {
    return this.#pastRun(WORD, 1);
  }

  /** As `wordLeft`, where only blanks part the words. */
  get argumentLeft(): number {
    return this.#pastRun(NOT_BLANK, -1);
  }

  moveTo(index: number): Line {
    return new Line(this.text, index);
  }

  /** The text between the cursor and `index`, on either side of it. */
  textTo(index: number): string {
    return this.text.substring(this.cursor, index);
  }

  /** Puts `text` in place of what lies between the cursor and `index`. */
  replaceTo(index: number, text = ""): Line {
    const head = this.text.slice(0, Math.min(index, this.cursor)) + text;
    return new Line(head + this.text.slice(Math.max(index, this.cursor)), head.length);
  }

  insert(text: string): Line {
    return this.replaceTo(this.cursor, text);
  }

  /** Swaps the characters around the cursor, or at the end of the line the last two. */
  transpose(): Line {
    const middle = Math.min(this.#at, this.#stops.length - 2);
    if (middle < 1) return this;
    const [start, between, end] = this.#stops.slice(middle - 1, middle + 2);
    return this.moveTo(end).replaceTo(start, this.text.slice(between, end) + this.text.slice(start, between));
  }

  /** Skips what does not match, and then what does. */
  #pastRun(pattern: RegExp, step: 1 | -1): number {
    let at = this.#at;
    for (const matching of [false, true]) {
      while (
        at + step in this.#stops &&
        pattern.test(this.text.substring(this.#stops[at], this.#stops[at + step])) === matching
      ) at += step;
    }
    return this.#stops[at];
  }
}
