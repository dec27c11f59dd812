// `edit`. The editor is the page's, and reads and saves the file over HTTP.

import { NoSuchFile, SystemError } from "../../fs/errors.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { asText, quote } from "../../text/mod.ts";
import type { EditAction } from "../actions.ts";
import { type Command, command } from "../command.ts";
import { UsageError } from "../errors.ts";
import { toWord } from "../language/words.ts";
import { file } from "../params.ts";

/** What to say where there is no page. */
export const NO_EDITOR =
  "works in the browser, in the foreground; elsewhere, use cat > NAME <<'EOF', or threados put";

export function editAction(name: string): EditAction {
  // "/-x" names the same file as "-x", and no command takes it for a flag.
  const path = /^[-+]/.test(plainWord(name)) ? `/${name}` : name;
  return { kind: "edit", file: name, run: `sh ${toWord(path)}` };
}

export const edit: Command = command({
  name: "edit",
  summary: "open a text file in the page's editor",
  inHelp: ["Look at files", "edit NAME"],
  details:
    "A file that does not exist yet is created when you save it. Run saves it and types sh NAME, and Race types race sh NAME.",
  params: { name: file() },
  async run({ name }, invocation) {
    try {
      if (asText(await invocation.readFile(name)) === undefined) {
        throw new SystemError("EINVAL", `${quote(name)} is a binary file; hexdump shows its bytes`);
      }
    } catch (error) {
      if (!(error instanceof NoSuchFile) || invocation.view.self.role === "viewer") throw error;
    }
    if (!invocation.shell.audience) throw new UsageError(`this ${NO_EDITOR}`);
    invocation.act(editAction(name));
  },
});
