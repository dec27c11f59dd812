// The one place where the bytes of a user's program, lesson or script become text.

import { getBOMEncoding, legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { concat } from "../base/bytes.ts";

/** DOS editors end a file with Ctrl-Z. */
const END_MARK = /\cZ[\cZ\r\n]{0,8}$/;

/** The text in UTF-8, or in the UTF-16 that a byte order mark names. Undefined if it is neither, or has a NUL. */
export function fileText(bytes: Uint8Array): string | undefined {
  return new FileDecoder().decode(bytes, { stream: false });
}

/** For Java, where bytes of another encoding stand in comments and messages. They become U+FFFD. */
export function sourceText(bytes: Uint8Array): string {
  return legacyHookDecode(bytes as Uint8Array<ArrayBuffer>);
}

/** `fileText`, for a file that arrives in pieces. */
export class FileDecoder {
  #start = new Uint8Array();
  #decoder: TextDecoder | undefined;
  /** It is the end mark only if no more text follows. */
  #held = "";

  decode(piece: Uint8Array, { stream }: { stream: boolean }): string | undefined {
    if (!this.#decoder) {
      piece = this.#start = concat([this.#start, piece]);
      if (stream && piece.length < 2) return ""; // half a mark
      this.#decoder = new TextDecoder(getBOMEncoding(piece) ?? "utf-8", { fatal: true });
    }
    try {
      const text = this.#held + this.#decoder.decode(piece, { stream });
      this.#held = text.match(END_MARK)?.[0] ?? "";
      return text.includes("\0") ? undefined : text.slice(0, text.length - this.#held.length);
    } catch {
      return undefined;
    }
  }
}
