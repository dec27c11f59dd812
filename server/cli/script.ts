// Reads a script's commands as its bytes arrive, however an editor saved them.

import { concat } from "../../core/base/bytes.ts";
import { UsageError } from "../../core/shell/errors.ts";
import type { Bytes } from "../../core/shell/invocation.ts";
import { LineJoiner } from "../../core/shell/language/joiner.ts";
import { encodingOf, withoutEndMark } from "../../core/shell/program_text.ts";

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

async function* linesOf(script: Bytes): AsyncGenerator<string> {
  const decoder = new ScriptDecoder();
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

class ScriptDecoder {
  readonly #seen: Uint8Array[] = [];
  #decoder: TextDecoder | undefined;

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
      throw new UsageError(`line ${number} of the script is neither UTF-8 nor UTF-16; save it as UTF-8`);
    }
  }
}
