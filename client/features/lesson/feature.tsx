// The three ways to a lesson: the command, a button, and a dropped file. The code that plays one is fetched then.

import { LessonFrame } from "../../../core/features/lesson/frames.ts";
import { quote, some } from "../../../core/text/mod.ts";
import type { PageFeature } from "../../page/feature.ts";
import { bytesOf, chooseFiles } from "../../page/transfers.tsx";
import { attempt, tell } from "../../ui/dialogs.tsx";
import { fetched } from "../../ui/fetched.ts";
import { Tool } from "../../ui/widgets.tsx";

const LESSON_NAME = /\.lesson(\.txt|\.md)?$/i;

export const lesson: PageFeature = ({ workspace, rewind }) => {
  /** A file of the room's disk or of this computer. Without one, it asks for one. */
  const open = (source?: string | File) =>
    attempt(async () => {
      const file = source ?? (await chooseFiles({ multiple: false }))[0];
      if (file === undefined) return;
      const name = typeof file === "string" ? file : file.name;
      const bytes = typeof file === "string" ? await rewind.model.probe.peek(file) : await bytesOf(file);
      if (!bytes) throw new Error(`There is no file ${quote(name)}.`);
      await rewind.open(async () => await (await fetched(import("./play.ts"))).playbackOf(name, bytes));
    });

  workspace.on(LessonFrame, ({ file }) => open(file));
  return {
    tool: () => <Tool label="Open a lesson" icon="book" onClick={() => open()} />,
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
