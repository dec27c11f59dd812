// Reads UTF-8 one character at a time, for bytes that may not be text.
//
// This file holds a trick: it decodes by hand. The plain way is to ask a TextDecoder, which costs one exception
// for each bad byte of a binary file. docs/performance.md says what the trick buys.

const SMALLEST_OF_LENGTH = [0, 0, 0x80, 0x800, 0x10000];

/** The character that starts at this byte, or -1 if none does. */
export function codePointAt(bytes: Uint8Array, at: number): number {
  const length = sequenceLength(bytes[at]);
  if (length === 1) return bytes[at] < 0x80 ? bytes[at] : -1;
  let code = bytes[at] & (0xff >> (length + 1));
  for (let i = 1; i < length; i++) {
    if (!isContinuation(bytes[at + i])) return -1;
    code = (code << 6) | (bytes[at + i] & 0x3f);
  }
  const isSurrogate = code >= 0xd800 && code <= 0xdfff;
  return code < SMALLEST_OF_LENGTH[length] || code > 0x10ffff || isSurrogate ? -1 : code;
}

/** How many bytes a character has, judged by its first. */
export function sequenceLength(lead: number): number {
  return lead < 0xc2 || lead > 0xf4 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}
