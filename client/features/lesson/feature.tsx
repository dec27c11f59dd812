// The three ways to a lesson: the command, a button, and a dropped file. The code that plays one is fetched then.

import { signal } from "@preact/signals";
import { LessonFrame } from "../../../core/features/lesson/frames.ts";
import type { LessonFile } from "../../../core/features/lesson/script.ts";
import { quote, some } from "../../../core/text/mod.ts";
import type { PageFeature } from "../../page/feature.ts";
import type { Opening, Rewind } from "../../page/rewind.ts";
import { bytesOf, chooseFiles } from "../../page/transfers.tsx";
import type { Playback } from "../../timeline/playback.ts";
import { attempt, tell } from "../../ui/dialogs.tsx";
import { fetched } from "../../ui/fetched.ts";
import { Button, Tool } from "../../ui/widgets.tsx";

const LESSON_NAME = /\.lesson(\.txt|\.md)?$/i;

/** Of the lessons that this page has played. One that a lecturer presents comes without its text. */
export const lessonsOf: WeakMap<Playback, LessonFile> = new WeakMap();

export function openLesson(file: LessonFile, rewind: Rewind, opening?: Opening): Promise<void> {
  return rewind.open(async () => {
    const playback = await (await fetched(import("./play.ts"))).playbackOf(file);
    lessonsOf.set(playback, file);
    return playback;
  }, opening);
}

export const lesson: PageFeature = (page) => {
  const { workspace, rewind } = page;
  const isCopying = signal(false);
  /** A file of the room's disk or of this computer. Without one, it asks for one. */
  const open = (source?: string | File) =>
    attempt(async () => {
      const file = source ?? (await chooseFiles({ multiple: false }))[0];
      if (file === undefined) return;
      const name = typeof file === "string" ? file : file.name;
      const bytes = typeof file === "string" ? await rewind.model.probe.peek(file) : await bytesOf(file);
      if (!bytes) throw new Error(`There is no file ${quote(name)}.`);
      await openLesson({ name, bytes }, rewind);
    });

  async function tryFromHere(file: LessonFile): Promise<void> {
    isCopying.value = true;
    await attempt(async () => (await fetched(import("./copy.tsx"))).tryFromHere(file, page));
    isCopying.value = false;
  }

  workspace.on(LessonFrame, ({ file }) => open(file));
  return {
    tool() {
      const shown = lessonsOf.get(rewind.controls.playback.value!);
      return (
        <>
          {shown && (
            <Button
              label="Try it from here"
              icon="terminal"
              look="try"
              hint="Type your own commands, on a private copy of this moment"
              disabled={isCopying.value}
              onClick={() => tryFromHere(shown)}
            />
          )}
          <Tool label="Open a lesson" icon="book" onClick={() => open()} />
        </>
      );
    },
    drop: {
      takes: ({ name }) => LESSON_NAME.test(name),
      async open(files, { isInspectorFree }) {
        if (isInspectorFree) await open(files.shift());
        if (files.length === 0) return;
        const names = some(files.map(({ name }) => quote(name)));
        tell(`Not played: ${names}. A lesson needs the inspector to itself, so drop it alone.`, {
          isFailure: true,
        });
      },
    },
  };
};
