// What the editor asks before anybody's text is lost.

import { quote } from "../../core/text/mod.ts";
import { ask } from "../ui/dialogs.tsx";
import type { Version } from "./remote_file.ts";

export function askAboutConflict(
  file: string,
  { base, theirs }: { base: Version; theirs: Version },
): Promise<"mine" | "theirs" | undefined> {
  if (theirs.tag === null) {
    return ask({
      title: `${quote(file)} was deleted or renamed meanwhile`,
      body: "No file has that name any more.",
      choices: { mine: "Save it again" },
    });
  }
  const isText = theirs.text !== undefined;
  return ask({
    title: `${quote(file)} was ${base.tag === null ? "created" : "changed"} meanwhile`,
    body: "Someone wrote to it while you were editing. If you overwrite it, their version is lost. " +
      (isText ? "If you load theirs, you can still restore yours." : "It is now a binary file."),
    choices: { ...isText && { theirs: "Load theirs" }, mine: "Overwrite" },
    isDangerous: true,
  });
}

export function askAboutRename(file: string, newName: string): Promise<"old" | "new" | undefined> {
  return ask({
    title: `${quote(file)} was renamed to ${quote(newName)} meanwhile`,
    body: "Under the old name, your text becomes a second file.",
    choices: { old: `Save as ${quote(file)}`, new: `Save as ${quote(newName)}` },
  });
}

const WHY_UNSAVED = {
  edited: "It has unsaved changes.",
  changed: "The file was changed meanwhile, and does not hold this text.",
  deleted: "The file was deleted or renamed meanwhile.",
  unknown: "The server does not answer, and the file may have been changed meanwhile.",
};

export function askAboutUnsaved(
  file: string,
  why: keyof typeof WHY_UNSAVED = "edited",
): Promise<"save" | "discard" | undefined> {
  return ask({
    title: `Save ${quote(file)} before closing it?`,
    body: WHY_UNSAVED[why],
    choices: { discard: "Discard", save: "Save and close" },
  });
}
