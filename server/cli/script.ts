// Reads the standard input of `threados shell` as its bytes arrive.

import { notText, UsageError } from "../../core/shell/errors.ts";
import { LineJoiner } from "../../core/shell/language/joiner.ts";
import type { Bytes } from "../../core/shell/lines.ts";
import { FileDecoder } from "../../core/text/file_text.ts";

const LINE_END = /\r\n?|\n/;

/** A command may take several lines. Throws after one that breaks off, since the rest of it must not run. */
export async function* commandsOf(script: Bytes): AsyncGenerator<string> {
  const joiner = new LineJoiner();
  let number = 0;
  for await (const line of linesOf(script)) {
    number++;
    const joined = joiner.add(line);
    if (!joined || joined.isEmpty) continue;
    yield joined.command;
    if (joined.isBrokenOff) {
      throw new UsageError(`the script stops at line ${number}, after that syntax error`);
    }
  }
  if (joiner.isJoining) yield joiner.takeUnfinished();
}

export async function* linesOf(input: Bytes): AsyncGenerator<string> {
  const decoder = new FileDecoder();
  const decode = (bytes: Uint8Array, stream: boolean) =>
    decoder.decode(bytes, { stream }) ?? notText("the input");
  let rest = "";
  let endedInReturn = false;
  for await (const bytes of input) {
    const text = decode(bytes, true);
    // The two characters of a line's end from Windows may arrive apart.
    const lines = (rest + (endedInReturn ? text.replace(/^\n/, "") : text)).split(LINE_END);
    rest = lines.pop()!;
    if (text !== "") endedInReturn = text.endsWith("\r");
    yield* lines;
  }
  rest += decode(new Uint8Array(), false);
  if (rest !== "") yield rest;
}
