// Bytes as text. Users' bytes pass through here so that they never act as control sequences.

import { concat } from "../base/bytes.ts";
import { codePointAt, isContinuation, sequenceLength } from "./utf8.ts";

const encoder = new TextEncoder();
const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

// Controls, and the marks that reorder or break a line, except for newline and tab.
const UNSAFE = /[^\P{Cc}\n\t]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

export function utf8(text: string): Uint8Array<ArrayBuffer> {
  return encoder.encode(text);
}

export function toBytes(data: string | Uint8Array): Uint8Array {
  return typeof data === "string" ? utf8(data) : data;
}

/** Decodes UTF-8. A byte that belongs to no character becomes what `standIn` makes of it. */
export function fromUtf8(bytes: Uint8Array, standIn: (byte: number) => string): string {
  try {
    return strictDecoder.decode(bytes);
  } catch {
    let text = "";
    for (let at = 0; at < bytes.length;) {
      const code = codePointAt(bytes, at);
      text += code < 0 ? standIn(bytes[at]) : String.fromCodePoint(code);
      at += code < 0 ? 1 : sequenceLength(bytes[at]);
    }
    return text;
  }
}

/** The exact text of a file, or undefined if it is binary: if it has a NUL, or is not UTF-8. */
export function asText(bytes: Uint8Array): string | undefined {
  try {
    return bytes.includes(0) ? undefined : strictDecoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** A copy to keep. A short piece of a long text keeps all of that text alive, and no budget would count it. */
export function detached(text: string): string {
  return ` ${text}`.slice(1);
}

export function hex(value: number, digits = 2): string {
  return value.toString(16).padStart(digits, "0");
}

const BYTE_ESCAPES = Array.from({ length: 256 }, (_, byte) => `\\x${hex(byte)}`);

/** Shows control characters as `\xNN`, but for newline and tab. */
export function escapeText(text: string): string {
  return text.replace(UNSAFE, (char) => {
    const code = char.charCodeAt(0);
    return code < 0x80 ? BYTE_ESCAPES[code] : Array.from(utf8(char), (byte) => BYTE_ESCAPES[byte]).join("");
  });
}

/** As `escapeText`, for what must stay on one line, such as a name. */
export function escapeLine(text: string): string {
  return escapeText(text).replaceAll("\n", "\\n").replaceAll("\t", "\\t");
}

/** Decodes UTF-8, and shows controls and the bytes that are no UTF-8 as `\xNN`. */
export function escapeBytes(bytes: Uint8Array): string {
  return escapeText(fromUtf8(bytes, (byte) => BYTE_ESCAPES[byte]));
}

const [CARRIAGE_RETURN, NEWLINE] = utf8("\r\n");

/** `escapeBytes` for a person who reads text, where a line's end from Windows is just a line's end. */
export function escapeLines(bytes: Uint8Array): string {
  const isKept = (byte: number, at: number) => byte !== CARRIAGE_RETURN || bytes[at + 1] !== NEWLINE;
  return escapeBytes(bytes.includes(CARRIAGE_RETURN) ? bytes.filter(isKept) : bytes);
}

/** Escapes bytes that come in pieces: a character or a line's end that spans two of them stays whole. */
export class StreamEscaper {
  #held: Uint8Array | undefined;

  constructor(readonly escape: (bytes: Uint8Array) => string = escapeBytes) {}

  push(piece: Uint8Array): string {
    const bytes = this.#held ? concat([this.#held, piece]) : piece;
    let lead = bytes.length - 1;
    while (lead > bytes.length - 3 && isContinuation(bytes[lead])) lead--;
    const isCut = bytes.at(-1) === CARRIAGE_RETURN ||
      (lead >= 0 && lead + sequenceLength(bytes[lead]) > bytes.length);
    this.#held = isCut ? bytes.slice(lead) : undefined;
    return this.escape(isCut ? bytes.subarray(0, lead) : bytes);
  }

  /** Gives up on a character that never ended. */
  end(): string {
    const rest = this.#held ? escapeBytes(this.#held) : "";
    this.#held = undefined;
    return rest;
  }
}

/** As one word of the shell. */
export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", `'"'"'`)}'`;
}
