// What the editor asks before anybody's text is lost.

import { quote } from "../../core/text/mod.ts";
import { ask } from "../ui/dialogs.tsx";
import type { Version } from "./remote_file.ts";

export async function askAboutConflict(
  file: string,
  { base, theirs }: { base: Version; theirs: Version },
): Promise<"mine" | "theirs" | undefined> {
  if (theirs.tag === null) {
    const choice = await ask({
      title: `${quote(file)} was deleted or renamed meanwhile`,
      body: <p>No file has that name any more.</p>,
      choices: ["Save it again"],
    });
    return choice ? "mine" : undefined;
  }
  const isText = theirs.text !== undefined;
  const choice = await ask({
    title: `${quote(file)} was ${base.tag === null ? "created" : "changed"} meanwhile`,
    body: (
      <p>
        Someone wrote to it while you were editing. If you overwrite it, their version is lost.{" "}
        {isText ? "If you load theirs, you can still restore yours." : "It is now a binary file."}
      </p>
    ),
    choices: isText ? ["Load theirs", "Overwrite"] : ["Overwrite"],
    isDangerous: true,
  });
  return choice === undefined ? undefined : choice === "Overwrite" ? "mine" : "theirs";
}

export async function askAboutRename(file: string, newName: string): Promise<"old" | "new" | undefined> {
  const choices = [`Save as ${quote(file)}`, `Save as ${quote(newName)}`];
  const choice = await ask({
    title: `${quote(file)} was renamed to ${quote(newName)} meanwhile`,
    body: <p>Under the old name, your text becomes a second file.</p>,
    choices,
  });
  return choice === undefined ? undefined : choice === choices[0] ? "old" : "new";
}

const WHY_UNSAVED = {
  edited: "It has unsaved changes.",
  changed: "The file was changed meanwhile, and does not hold this text.",
  deleted: "The file was deleted or renamed meanwhile.",
  unknown: "The server does not answer, and the file may have been changed meanwhile.",
};

export async function askAboutUnsaved(
  file: string,
  why: keyof typeof WHY_UNSAVED = "edited",
): Promise<"save" | "discard" | undefined> {
  const choice = await ask({
    title: `Save ${quote(file)} before closing it?`,
    body: <p>{WHY_UNSAVED[why]}</p>,
    choices: ["Discard", "Save and close"],
  });
  return choice === undefined ? undefined : choice === "Discard" ? "discard" : "save";
}
