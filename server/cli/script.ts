// Reads a script's commands as its bytes arrive, however an editor saved them.

import { UsageError } from "../../core/shell/errors.ts";
import type { Bytes } from "../../core/shell/invocation.ts";
import { LineJoiner } from "../../core/shell/language/joiner.ts";
import { LINE_END, ProgramDecoder, withoutEndMark } from "../../core/shell/program_text.ts";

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
  if (joiner.isJoining) yield joiner.take();
}

async function* linesOf(script: Bytes): AsyncGenerator<string> {
  const decoder = new ProgramDecoder("the script");
  let rest = "";
  let endedInReturn = false;
  for await (const bytes of script) {
    const text = decoder.decode(bytes, { stream: true });
    // The two characters of a line's end from Windows may arrive apart.
    const lines = (rest + (endedInReturn ? text.replace(/^\n/, "") : text)).split(LINE_END);
    if (text !== "") endedInReturn = text.endsWith("\r");
    rest = lines.pop()!;
    yield* lines;
  }
  const last = withoutEndMark(rest + decoder.decode(new Uint8Array(), { stream: false }));
  if (last !== "") yield last;
}
