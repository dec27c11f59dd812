// A shell's words are text, and a file's bytes need not be. So that `x=$(read 3 1)` can hold half a character
// and write it again, a byte that is no UTF-8 becomes a lone surrogate, U+DC80 to U+DCFF, as it does in Python.

import { detached, fromUtf8, utf8 } from "../text/mod.ts";
import { sequenceLength } from "../text/utf8.ts";

const FIRST_STAND_IN = 0xdc00;

export function textOf(bytes: Uint8Array): string {
  return fromUtf8(bytes, standInFor);
}

/** The character of which `bytesOf` makes this byte. */
export function standInFor(byte: number): string {
  return String.fromCharCode(byte < 0x80 ? byte : FIRST_STAND_IN + byte);
}

/** The start of a text, to be kept. */
export function excerpt(text: string, most: number): string {
  return detached(text.length > most ? `${text.slice(0, most - 1)}…` : text);
}

export function bytesOf(data: string | Uint8Array): Uint8Array {
  if (typeof data !== "string") return data;
  if (data.isWellFormed()) return utf8(data);
  // The encoder makes three bytes of each stand-in. They shrink to the one byte in place.
  const bytes = utf8(data);
  let size = 0;
  for (let at = 0, from = 0; at < data.length; at++) {
    const length = sequenceLength(bytes[from]);
    const raw = data.charCodeAt(at) - FIRST_STAND_IN;
    if (raw >= 0x80 && raw <= 0xff) bytes[size++] = raw;
    else for (let i = 0; i < length; i++) bytes[size++] = bytes[from + i];
    if (length === 4) at++; // a pair of surrogates
    from += length;
  }
  return bytes.subarray(0, size);
}
