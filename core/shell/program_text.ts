// Reads a program's bytes as text, however an editor saved them.

import { concat } from "../disk/bytes.ts";
import { UsageError } from "./errors.ts";

export const LINE_END = /\r\n?|\n/;

/** `what` names the program, for an error. */
export function programText(bytes: Uint8Array, what: string): string {
  const text = new ProgramDecoder(what).decode(bytes, { stream: false });
  if (text.includes("\0")) throw new UsageError(`${what} is no program: it has bytes that are zero`);
  return withoutEndMark(text);
}

/** For bytes that come in pieces. */
export class ProgramDecoder {
  readonly #what: string;
  readonly #seen: Uint8Array[] = [];
  #decoder: TextDecoder | undefined;

  constructor(what: string) {
    this.#what = what;
  }

  decode(bytes: Uint8Array, { stream }: { stream: boolean }): string {
    this.#seen.push(bytes);
    if (!this.#decoder) {
      bytes = concat(this.#seen);
      if (stream && bytes.length < 2) return "";
      this.#decoder = new TextDecoder(encodingOf(bytes), { fatal: true });
    }
    try {
      return this.#decoder.decode(bytes, { stream });
    } catch {
      // Which legacy code page it is cannot be told, and a wrong guess would write wrong bytes.
      const lines = new TextDecoder(this.#decoder.encoding).decode(concat(this.#seen)).split(LINE_END);
      const number = lines.findIndex((line) => line.includes("\ufffd")) + 1;
      throw new UsageError(`line ${number} of ${this.#what} is neither UTF-8 nor UTF-16; save it as UTF-8`);
    }
  }
}

/** DOS editors end a file with Ctrl-Z. */
export function withoutEndMark(text: string): string {
  return text.replace(/\cZ$/, "");
}

/** In UTF-16 a program starts with a byte order mark or with ASCII, whose other half is a zero byte. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}
