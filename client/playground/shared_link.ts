// Opens the program that a link has brought. It is only shown: nothing runs, and no file is written.

import { fitsDirectory } from "../../core/fs/names.ts";
import type { Room } from "../../core/room/room.ts";
import { editAction } from "../../core/shell/commands/edit.ts";
import { asText, quote } from "../../core/text/mod.ts";
import { peek } from "../../core/inspect/layout.ts";
import type { SharedProgram } from "../editor/shared_program.ts";
import type { Desk } from "../page/desk.ts";
import { ask, tell } from "../ui/dialogs.tsx";

/** False if its user keeps another text in the editor. If the disk `isNew`, its rules are nobody's choice yet. */
export async function openShared(
  { name: given, text, rules }: SharedProgram,
  { desk: { editing, rewind }, room, isNew }: { desk: Desk; room: Room; isNew: boolean },
): Promise<boolean> {
  const isFree = (name: string) => {
    const bytes = peek(room.kernel, name);
    return !bytes || asText(bytes) === text;
  };
  let name = given;
  for (let number = 2; !isFree(name); number++) name = numbered(given, number);

  await rewind.controls.goLive();
  if (!await editing.openUnsaved(editAction(name), text)) return false;
  const renamed = name === given ? "" : ` You have another ${quote(given)}, so it is called ${quote(name)}.`;
  tell(`This program came with the link. Read it before you run it.${renamed}`);

  const own = room.kernel.rules.ruleSet;
  const mayChange = rules !== own && (isNew || await ask({
    title: `Switch to the rules ${rules}?`,
    body:
      `The program was shared with the rules ${rules}, and this playground has the rules ${own}. It may run differently with those.`,
    choices: { change: `Use ${rules}` },
    dismiss: `Keep ${own}`,
  }));
  if (mayChange) {
    await room.settings.change({ rules }, () => Promise.resolve());
    room.announce(`The rules are now ${rules}, as the link says.`);
  }
  return true;
}

/** Such as `a-2.sh`. */
function numbered(name: string, number: number): string {
  const [, stem, extension] = name.match(/^(.+?)(\.\w{1,4}|)$/su)!;
  const characters = [...stem];
  const whole = () => `${characters.join("")}-${number}${extension}`;
  while (!fitsDirectory(whole())) characters.pop();
  return whole();
}
