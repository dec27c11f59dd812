// The latest lines of one thread, for the command `history`. A page keeps its own for the arrow keys.

import { SystemError } from "../fs/errors.ts";
import { BYTES_PER_PART, bytesOfText } from "./limits.ts";
import { excerpt } from "./raw_text.ts";
import type { Reservation } from "./terminal.ts";

const MOST_LINES = 100;
const LONGEST_LINE = 200;

export class CommandHistory {
  readonly entries: { number: number; line: string }[] = [];
  #count = 0;

  constructor(readonly memory: Reservation) {}

  /** When memory is short the oldest lines go, since that is no reason to refuse a command. */
  add(line: string): void {
    this.entries.push({ number: ++this.#count, line: excerpt(line.trim(), LONGEST_LINE) });
    while (this.entries.length > MOST_LINES || !this.#fits()) this.entries.shift();
  }

  clear(): void {
    this.entries.length = 0;
    this.memory.resize(0);
  }

  #fits(): boolean {
    try {
      this.memory.resize(
        this.entries.reduce((sum, { line }) => sum + BYTES_PER_PART + bytesOfText(line.length), 0),
      );
      return true;
    } catch (error) {
      if (error instanceof SystemError) return false;
      throw error;
    }
  }
}
