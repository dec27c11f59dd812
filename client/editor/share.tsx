// Share: a link to the playground, with the editor's text in it.

import type { RuleSet } from "../../core/fs/modes.ts";
import { isOnThisComputer } from "../connection/reach.ts";
import { Transfers } from "../page/transfers.tsx";
import { copy, CopyButton } from "../ui/copy_button.tsx";
import { ask, tell } from "../ui/dialogs.tsx";
import type { Editor } from "./editor.ts";
import { fragmentOf } from "./shared_program.ts";

export async function share({ action, area, terminal }: Editor, playground: string): Promise<void> {
  if (!/^(https?|file):/.test(playground)) {
    throw new Error("Cannot share from here: this page has no address of its own for a link to lead to.");
  }
  const { rules } = await new Transfers(terminal())
    .json<{ rules: RuleSet }>("rules", { action: ["share", "the program"] });
  const url = playground + await fragmentOf({ name: action.file, text: area.text.value, rules });
  const reach = isOnThisComputer(url)
    ? "Its address is on this computer, so it works for others only once the playground is on a web site."
    : "Whoever has it can read the program.";
  if (await copy(url)) return tell(`Copied the link. ${reach}`);
  // Some browsers copy only in the very click, and a frame may not be allowed to copy at all.
  const body = (
    <>
      <p>{reach}</p>
      <CopyButton label="Copy the link" url={url} />
    </>
  );
  await ask({ title: "Share this program", body, dismiss: "Done" });
}
