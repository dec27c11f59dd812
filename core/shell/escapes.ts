// The backslash escapes of write, and those of echo and printf as dash reads them. An unknown one stays as it is.

import { UsageError } from "./errors.ts";
import { bytesOf, standInFor } from "./raw_text.ts";

const BYTES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, "\\": 92 };

/** For `write` and `echo -e`: `\n`, `\t`, `\\` and `\xNN`. */
export function writeEscapes(text: string): Uint8Array {
  return bytesOf(text.replace(/\\(?:[nt\\]|x([\da-fA-F]{2})?)/g, (escape, digits) => {
    if (escape === "\\x") {
      throw new UsageError("\\x needs two hexadecimal digits; write \\\\ for a backslash");
    }
    return standInFor(digits ? parseInt(digits, 16) : BYTES[escape[1]]);
  }));
}

/** For `echo` and `%b`. An octal escape may have a 0 before its three digits, and `\c` cuts off all output. */
export function echoEscapes(text: string): { bytes: Uint8Array; isCut: boolean } {
  let isCut = false;
  const plain = text.replace(/\\(c[^]*|0?[0-7]{1,3}|[abtnvfre\\])/g, (_, escape) => {
    isCut = escape[0] === "c";
    return isCut ? "" : unescaped(escape);
  });
  return { bytes: bytesOf(plain), isCut };
}

/** For the format of `printf`. */
export function formatEscapes(text: string): Uint8Array {
  return bytesOf(text.replace(/\\([0-7]{1,3}|[abtnvfre\\])/g, (_, escape) => unescaped(escape)));
}

function unescaped(escape: string): string {
  return standInFor(BYTES[escape] ?? parseInt(escape, 8) % 256);
}
