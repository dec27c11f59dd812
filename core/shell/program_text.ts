// Reads a program's bytes as text, however an editor saved them.

import { fromUtf8 } from "../text/mod.ts";
import { UsageError } from "./errors.ts";
import { standInFor } from "./raw_text.ts";

/** The quotes, dashes and no-break space of Windows-1252, in which an old Notepad saves. */
const WINDOWS_MARKS = new Map([[0x91, "‘"], [0x92, "’"], [0x93, "“"], [0x94, "”"], [0x96, "–"], [
  0xa0,
  "\u00a0",
]]);

/** Other bytes that are no UTF-8 stay as they are, as in sh. `what` names the program, for an error. */
export function programText(bytes: Uint8Array, what: string): string {
  const encoding = encodingOf(bytes);
  const text = encoding === "utf-8"
    ? fromUtf8(bytes, (byte) => WINDOWS_MARKS.get(byte) ?? standInFor(byte))
    : new TextDecoder(encoding).decode(bytes);
  if (/[\0-\cF\cN-\cY]/.test(text)) throw new UsageError(`${what} is no program: it is a binary file`);
  return withoutEndMark(text);
}

/** DOS editors end a file with Ctrl-Z. */
export function withoutEndMark(text: string): string {
  return text.replace(/\cZ[\cZ\r\n]{0,8}$/, "");
}

/** In UTF-16 a program starts with a byte order mark or with ASCII, whose other half is a zero byte. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}
