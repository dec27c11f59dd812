// Try it from here: a desk with live terminals on a private copy of the moment on show, laid over the lesson.

import type { LessonMoment } from "../../../core/features/lesson/play.ts";
import type { LessonFile } from "../../../core/features/lesson/script.ts";
import { peek } from "../../../core/inspect/layout.ts";
import type { Kernel } from "../../../core/kernel/kernel.ts";
import { asText, quote, some } from "../../../core/text/mod.ts";
import type { Editor } from "../../editor/editor.ts";
import { localWorkspace } from "../../local/workspace.ts";
import { LEAST_WIDTH } from "../../page/arrangement.ts";
import type { PageContext } from "../../page/feature.ts";
import { Transfers } from "../../page/transfers.tsx";
import type { Workspace } from "../../page/workspace.ts";
import { announce, goOnFrom } from "../../terminal/terminal_pane.tsx";
import { Note } from "../../timeline/markdown.tsx";
import { ask, attempt } from "../../ui/dialogs.tsx";
import { Button } from "../../ui/widgets.tsx";
import { momentAt } from "./play.ts";

export async function tryFromHere(
  lesson: LessonFile,
  { workspace: own, rewind, desks }: PageContext,
): Promise<void> {
  const { controls } = rewind;
  const playback = controls.playback.value!;
  const { timeline: { stops }, start, position: { value: position } } = playback;
  // A line cannot be taken over in its middle.
  const stop = [start, ...stops!].find((each) => each >= position) ?? position;
  await controls.goTo(stop);
  const { note } = playback;
  const { room, terminals } = await momentAt(stop, lesson);
  const copy = localWorkspace(room, {
    source: own.venue.source,
    storageName: `${own.venue.storageName}#copy`,
  });
  takeOver(terminals, { copy, latestTid: playback.lastTypedIn(terminals.map(({ tid }) => tid)) });

  const [before, edited] = [room.kernel.copy(), new Set<string>()];
  async function goBack(): Promise<void> {
    const programs = writtenIn(room.kernel, { before, edited, editor: desk.editing.current.peek()?.editor });
    if (!await mayLeave(programs, own)) return;
    desks.close(copy);
    await room.close();
    rewind.takeKeyboard();
  }
  const back = (
    <Button
      label="Back to the lesson"
      icon="back"
      look="primary leave-copy"
      onClick={() => attempt(goBack)}
    />
  );
  const desk = desks.open(copy, {
    place: back,
    // The note may say what to try.
    own: () => ({ isOnShow: () => true, aboveTerminals: () => note && <Note text={note} /> }),
  });
  desk.rewind.controls.choices.tab.value = controls.choices.tab.value;
  desk.editing.current.subscribe((open) => open && edited.add(open.editor.action.file));
}

function takeOver(
  terminals: LessonMoment["terminals"],
  { copy, latestTid }: { copy: Workspace; latestTid: number | undefined },
): void {
  const latest = terminals.find(({ tid }) => tid === latestTid) ?? terminals.at(0);
  // A phone has room for one terminal under the note.
  if (innerWidth < LEAST_WIDTH) terminals.sort((a, b) => Number(b === latest) - Number(a === latest));
  for (const terminal of terminals) goOnFrom(copy.adopt(terminal.client), () => terminal.handOver());
  const connection = latest?.client ?? copy.open({});
  copy.select(connection);
  announce(connection, "This is a private copy, until you go back.");
}

/** What its user has written in the editor, whether it is saved or not. */
function writtenIn(
  kernel: Kernel,
  { before, edited, editor }: { before: Kernel; edited: Set<string>; editor: Editor | undefined },
): File[] {
  const textIn = (kernel: Kernel, name: string) => asText(peek(kernel, name) ?? new Uint8Array());
  return [...edited].flatMap((name) => {
    const text = editor?.action.file === name && editor.isUnsaved.value
      ? editor.area.text.value
      : textIn(kernel, name);
    return text && text !== textIn(before, name) ? new File([text], name) : [];
  });
}

/** Offers to take them along to the room that lies under the lesson. */
async function mayLeave(programs: File[], { carrier, venue: { isAlone } }: Workspace): Promise<boolean> {
  if (programs.length === 0) return true;
  const choice = await ask({
    title: `Keep ${some(programs.map(({ name }) => quote(name)))}?`,
    body: `This copy is thrown away when you go back. What you wrote in the editor can go to ${
      isAlone ? "your own disk, which Live shows" : "the room's disk, where everyone sees it"
    }.`,
    choices: { discard: "Discard", keep: "Keep" },
  });
  for (const program of choice === "keep" ? programs : []) {
    if (!await new Transfers(carrier.value).upload(program, "")) return false;
  }
  return choice !== undefined;
}
