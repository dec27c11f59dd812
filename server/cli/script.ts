// Reads a script's bytes as lines, however an editor saved them.

import { UsageError } from "../../core/shell/errors.ts";
import { tokenize } from "../../core/shell/tokens.ts";
import { fromUtf8 } from "../../core/text.ts";

/** The commands of a script. A line that ends in `&&`, `||` or `|` goes on in the next. */
export function commandsOf(script: string): string[] {
  const commands: string[] = [];
  let goesOn = false;
  for (const line of script.split(/\r\n?|\n/)) {
    const last = tokenize(line).at(-1);
    if (!last) continue;
    commands.push(goesOn ? `${commands.pop()}\n${line}` : line);
    goesOn = "operator" in last && ["&&", "||", "|"].includes(last.operator);
  }
  return commands;
}

export function decodeScript(bytes: Uint8Array): string {
  const utf16 = utf16Of(bytes);
  const text = utf16 ? new TextDecoder(utf16).decode(bytes) : fromUtf8(bytes);
  // DOS editors end a file with Ctrl-Z.
  if (text !== null) return text.replace(/^\ufeff/, "").replace(/\cZ$/, "");

  // Which legacy code page it is cannot be told, and a wrong guess would write wrong bytes.
  const line =
    new TextDecoder().decode(bytes).split(/\r\n?|\n/).findIndex((line) => line.includes("\ufffd")) + 1;
  throw new UsageError(`line ${line} of the script is neither UTF-8 nor UTF-16; save it as UTF-8`);
}

/** A script starts with a byte order mark or with ASCII, whose other half is a zero byte. */
function utf16Of([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
}
