// echo, as dash has it, and with the -e of other shells.

import { type Command, command } from "../command.ts";
import { echoEscapes, writeEscapes } from "../escapes.ts";
import { withNewline } from "../lines.ts";
import { flag, optional, text } from "../params.ts";

export const echo: Command = command({
  name: "echo",
  summary: "print its words",
  details: "It understands escapes such as \\n and \\t without -e, as dash does.",
  params: {
    bare: flag("-n", "add no newline"),
    escapes: flag("-e", "understand \\n, \\t, \\\\ and \\xNN"),
    text: optional(text("TEXT")),
  },
  onlyFlag: /^-(n|e|ne|en)$/,
  isBuiltIn: true,
  run({ bare, escapes, text = "" }) {
    if (escapes) return writeEscapes(bare ? text : `${text}\n`);
    const { bytes, isCut } = echoEscapes(text);
    return bare || isCut ? bytes : withNewline(bytes);
  },
});
