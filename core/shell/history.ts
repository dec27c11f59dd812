// The latest lines of one thread, for the command `history`. A page keeps its own for the arrow keys.

import { excerpt } from "./raw_text.ts";

const MOST_LINES = 100;
const LONGEST_LINE = 200;

export class History {
  readonly entries: { number: number; line: string }[] = [];
  #count = 0;

  add(line: string): void {
    if (this.entries.push({ number: ++this.#count, line: excerpt(line.trim(), LONGEST_LINE) }) > MOST_LINES) {
      this.entries.shift();
    }
  }
}
