// `lesson`. It is the page that plays one, on a kernel of its own.

import { type Command, command } from "../../shell/command.ts";
import { UsageError } from "../../shell/errors.ts";
import { file, optional } from "../../shell/params.ts";

/** What to say where there is no page. */
export const NO_PLAYER = "works in the browser, in the foreground; elsewhere, use threados record";

export const lesson: Command = command({
  name: "lesson",
  summary: "play a lesson in the page, from this file or from one on your computer",
  details:
    "A lesson is a text of notes and of lines such as ada$ open notes w. It runs on a new disk, in private.",
  params: { name: optional(file()) },
  run({ name }, invocation) {
    if (name !== undefined) invocation.view.requireFile(name);
    if (!invocation.shell.terminal.interactive) throw new UsageError(`this ${NO_PLAYER}`);
    invocation.act({ kind: "lesson", file: name });
  },
});
