// The backslash escapes of write, and those of echo and printf as dash reads them. An unknown one stays as it is.

import { UsageError } from "./errors.ts";
import { bytesOf, standInFor } from "./raw_text.ts";

const codeOf = (char: string) => char.charCodeAt(0);

const [BACKSLASH, ZERO, CUT] = ["\\", "0", "c"].map(codeOf);

const LETTERS = new Map(
  Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, "\\": BACKSLASH })
    .map(([letter, byte]) => [codeOf(letter), byte]),
);

/** For `write` and `echo -e`: `\n`, `\t`, `\\` and `\xNN`. */
export function writeEscapes(text: string): Uint8Array {
  return bytesOf(text.replace(/\\(?:[nt\\]|x([\da-fA-F]{2})?)/g, (escape, digits) => {
    if (escape === "\\x") {
      throw new UsageError("\\x needs two hexadecimal digits; write \\\\ for a backslash");
    }
    return standInFor(digits ? parseInt(digits, 16) : LETTERS.get(escape.charCodeAt(1))!);
  }));
}

/** For `echo` and `%b`. An octal escape may have a 0 before its three digits, and `\c` cuts off all output. */
export function echoEscapes(text: string): { bytes: Uint8Array; isCut: boolean } {
  return unescaped(bytesOf(text), { isEcho: true });
}

/** For the format of `printf`. */
export function formatEscapes(text: string): Uint8Array {
  return unescaped(bytesOf(text), { isEcho: false }).bytes;
}

function unescaped(
  source: Uint8Array,
  { isEcho }: { isEcho: boolean },
): { bytes: Uint8Array; isCut: boolean } {
  if (!source.includes(BACKSLASH)) return { bytes: source, isCut: false };
  const bytes = new Uint8Array(source.length);
  let size = 0;
  for (let at = 0; at < source.length;) {
    let byte = source[at++];
    if (byte === BACKSLASH) {
      if (isEcho && source[at] === CUT) return { bytes: bytes.subarray(0, size), isCut: true };
      if (isOctal(source[at])) {
        if (isEcho && source[at] === ZERO) at++;
        byte = 0;
        for (const end = at + 3; at < end && isOctal(source[at]); at++) byte = byte * 8 + source[at] - ZERO;
      } else if (LETTERS.has(source[at])) byte = LETTERS.get(source[at++])!;
    }
    bytes[size++] = byte;
  }
  return { bytes: bytes.subarray(0, size), isCut: false };
}

function isOctal(byte: number): boolean {
  return byte >= ZERO && byte < ZERO + 8;
}
