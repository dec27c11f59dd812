// A shell's words are text, and a file's bytes need not be. So that `x=$(read 3 1)` can hold half a character
// and write it again, a byte that is no UTF-8 becomes a lone surrogate, U+DC80 to U+DCFF, as it does in Python.

import { concat } from "../disk/bytes.ts";
import { fromUtf8, utf8 } from "../text.ts";

const FIRST_STAND_IN = 0xdc00;
const STAND_INS = /([\udc80-\udcff]+)/u;

export function textOf(bytes: Uint8Array): string {
  return fromUtf8(bytes, (byte) => String.fromCharCode(FIRST_STAND_IN + byte));
}

/** A copy. A slice of a long text would keep all of that alive, without counting against anyone's memory. */
export function detached(text: string): string {
  return ` ${text}`.slice(1);
}

/** The start of a text, to be kept. */
export function excerpt(text: string, most: number): string {
  return detached(text.length > most ? `${text.slice(0, most - 1)}…` : text);
}

export function bytesOf(data: string | Uint8Array): Uint8Array {
  if (typeof data !== "string") return data;
  if (data.isWellFormed()) return utf8(data);
  return concat(
    data.split(STAND_INS).map((piece, i) =>
      i % 2 === 0 ? utf8(piece) : Uint8Array.from(piece, (char) => char.charCodeAt(0) - FIRST_STAND_IN)
    ),
  );
}
