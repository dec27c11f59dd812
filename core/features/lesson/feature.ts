// `lesson`. It is the page that plays one, in a room of its own.

import type { Feature } from "../../room/feature.ts";
import { PARTICIPANT } from "../../room/room.ts";
import { command } from "../../shell/command.ts";
import { UsageError } from "../../shell/errors.ts";
import { file, optional } from "../../shell/params.ts";
import { LessonFrame } from "./frames.ts";

const NO_PLAYER = "works in the browser, in the foreground; elsewhere, use threados record";

const play = command({
  name: "lesson",
  summary: "play a lesson in the page, from this file or from one on your computer",
  details:
    "A lesson is a text of notes and of lines such as ada$ open notes w. It runs on a new disk, in private.",
  params: { name: optional(file()) },
  run({ name }, invocation) {
    if (name !== undefined) invocation.view.requireFile(name);
    if (!invocation.shell.audience) throw new UsageError(`this ${NO_PLAYER}`);
    invocation.service(PARTICIPANT).session.outbox.send({ type: "lesson", file: name });
  },
});

export const lesson: Feature = {
  commands: () => ({ "The past": [play] }),
  attend: (client, { complain }) => client.on(LessonFrame, () => complain(`lesson ${NO_PLAYER}`)),
};
