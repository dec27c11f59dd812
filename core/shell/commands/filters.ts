// Commands that make text, or read it from files or a pipe.

import { concat } from "../../base/bytes.ts";
import { SEEK_CUR } from "../../fs/file_system.ts";
import { STDIN } from "../../kernel/terminal.ts";
import { hex, hexLines } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import { PIECE } from "../limits.ts";
import { NEWLINE } from "../lines.ts";
import { count, flag, many, option, optional, size, source, text } from "../params.ts";
import { bytesOf } from "../raw_text.ts";
import { sources } from "../sources.ts";

export const DEFAULT_LINES = 10;

function isSpace(byte: number): boolean {
  return byte === 32 || (byte >= 9 && byte <= 13);
}

export const FILTERS: Command[] = [
  command({
    name: "yes",
    summary: "print a line again and again",
    details: "yes | head -c 6000 > big makes a file of 6,000 bytes.",
    params: { text: optional(text("TEXT")) },
    async *run({ text = "y" }, invocation) {
      const piece = bytesOf(`${text}\n`.repeat(Math.ceil(PIECE / (text.length + 1))));
      invocation.reserve().resize(piece.length);
      while (true) yield piece;
    },
  }),
  command({
    name: "hexdump",
    summary: "show bytes in hexadecimal",
    params: { canonical: flag("-C", "the same; it is the only format"), name: optional(source()) },
    async *run({ name }, invocation) {
      let held = new Uint8Array();
      let offset = 0;
      for await (const chunk of invocation.input(name)) {
        held = concat([held, chunk]);
        while (held.length >= 16) {
          const size = Math.min(PIECE, held.length - held.length % 16);
          yield `${hexLines(held.subarray(0, size), offset).join("\n")}\n`;
          held = held.subarray(size);
          offset += size;
        }
      }
      yield `${[...hexLines(held, offset), hex(offset + held.length, 8)].join("\n")}\n`;
    },
  }),
  command({
    name: "wc",
    summary: "count lines, words and bytes",
    params: {
      l: flag("-l", "lines"),
      w: flag("-w", "words"),
      c: flag("-c", "bytes"),
      names: many(source(), 0),
    },
    async *run({ l, w, c, names }, invocation) {
      const wanted = l || w || c ? [l, w, c] : [true, true, true];
      const line = (counts: number[], name?: string) =>
        `${[...counts.filter((_, i) => wanted[i]), ...name ? [name] : []].join(" ")}\n`;
      let totals = [0, 0, 0];
      for await (const { name, bytes: input } of sources(names, invocation)) {
        let [newlines, words, bytes, inWord] = [0, 0, 0, false];
        for await (const chunk of input) {
          bytes += chunk.length;
          for (const byte of chunk) {
            if (byte === NEWLINE) newlines++;
            if (!inWord && !isSpace(byte)) words++;
            inWord = !isSpace(byte);
          }
        }
        totals = [newlines, words, bytes].map((count, i) => totals[i] + count);
        yield line([newlines, words, bytes], name);
      }
      if (names.length > 1) yield line(totals, "total");
    },
  }),
  command({
    name: "head",
    summary: "print the first lines",
    params: {
      lineCount: option("-n", { ...count("LINES"), help: `this many, not ${DEFAULT_LINES}` }),
      byteCount: option("-c", { ...size("BYTES"), help: "bytes in place of lines" }),
      names: many(source(), 0),
    },
    async *run({ lineCount = DEFAULT_LINES, byteCount, names }, invocation) {
      invocation.wanted = byteCount ?? Infinity;
      for await (const { name, heading, bytes } of sources(names, invocation)) {
        yield heading;
        let left = byteCount ?? lineCount;
        for await (const chunk of bytes) {
          let end = byteCount === undefined ? 0 : Math.min(left, chunk.length);
          left -= end;
          for (; left > 0 && end < chunk.length; end++) if (chunk[end] === NEWLINE) left--;
          // The next command that reads the same file goes on behind the last line.
          if (name === undefined && end < chunk.length && invocation.view.descriptor(STDIN)) {
            await invocation.sys.seek(STDIN, end - chunk.length, SEEK_CUR);
          }
          yield chunk.subarray(0, end);
          if (left === 0) break;
        }
      }
    },
  }),
];
