// Small commands that read files or a pipe as it flows.

import { concat } from "../../base/bytes.ts";
import { hex, hexLines } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import { writeTo } from "../io.ts";
import { PIECE } from "../limits.ts";
import { NEWLINE } from "../lines.ts";
import { flag, many, optional, source } from "../params.ts";
import { sources } from "../sources.ts";

function isSpace(byte: number): boolean {
  return byte === 32 || (byte >= 9 && byte <= 13);
}

export const FILTERS: Command[] = [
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
    name: "tee",
    summary: "print what is piped in, and write it to files too",
    params: { append: flag("-a", "append to the files"), names: many(source(), 0) },
    async *run({ append, names }, invocation) {
      const { frame, shell } = invocation;
      const fds = [];
      for (const name of new Set(names)) {
        fds.push(await invocation.open(name, append ? "a" : "w"));
        await shell.pace();
      }
      for await (const chunk of invocation.input()) {
        for (const fd of fds) {
          await writeTo(frame, fd, chunk);
          await shell.pace();
        }
        yield chunk;
      }
    },
  }),
];
