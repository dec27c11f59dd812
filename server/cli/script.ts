// Reads a script's commands as its bytes arrive, however an editor saved them.

import { concat } from "../../core/disk/bytes.ts";
import { UsageError } from "../../core/shell/errors.ts";
import type { Bytes } from "../../core/shell/invocation.ts";
import { tokenize } from "../../core/shell/tokens.ts";

const LINE_END = /\r\n?|\n/;

/** A line that ends in `&&`, `||` or `|` goes on in the next. */
export async function* commandsOf(script: Bytes): AsyncGenerator<string> {
  let unfinished: string[] = [];
  for await (const line of linesOf(script)) {
    const last = tokenize(line).at(-1);
    if (!last) continue;
    unfinished.push(line);
    if ("operator" in last && ["&&", "||", "|"].includes(last.operator)) continue;
    yield unfinished.join("\n");
    unfinished = [];
  }
  if (unfinished.length > 0) yield unfinished.join("\n");
}

async function* linesOf(script: Bytes): AsyncGenerator<string> {
  const decoder = new ScriptDecoder();
  let rest = "";
  for await (const bytes of script) {
    const lines = (rest + decoder.decode(bytes, { stream: true })).split(LINE_END);
    rest = lines.pop()!;
    yield* lines;
  }
  // DOS editors end a file with Ctrl-Z.
  yield (rest + decoder.decode(new Uint8Array(), { stream: false })).replace(/\cZ$/, "");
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

/** In UTF-16 a script starts with a byte order mark or with ASCII, whose other half is a zero byte. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}
