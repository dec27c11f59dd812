// Gives each different text a small number, so that the search can compare numbers. It counts its memory.

import { bytesOfText } from "../../shell/limits.ts";

const BYTES_PER_ENTRY = 60;

export class Numbering {
  /** About how much memory it takes. */
  size = 0;
  readonly #numbers = new Map<string, number>();

  numberOf(text: string): number {
    const known = this.#numbers.get(text);
    if (known !== undefined) return known;
    this.size += BYTES_PER_ENTRY + bytesOfText(text.length);
    this.#numbers.set(text, this.#numbers.size);
    return this.#numbers.size - 1;
  }

  /** For plain data that may hold bytes. */
  numberOfData(data: unknown[]): number {
    return this.numberOf(JSON.stringify(data.map((each) => each instanceof Uint8Array ? keyOf(each) : each)));
  }
}

/** It gives each byte a character of its own. */
const latin1 = new TextDecoder("latin1");

export function keyOf(bytes: Uint8Array): string {
  return latin1.decode(bytes);
}
