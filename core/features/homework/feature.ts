// Homework that checks itself.

import type { Feature } from "../../room/feature.ts";
import { HOMEWORK, Homework } from "./homework.ts";
import { QUESTIONS } from "./questions.ts";
import { READING_COMMANDS } from "./reading_commands.ts";
import { HOMEWORK_ROUTES } from "./routes.ts";
import { assign, SETTING_COMMANDS } from "./setting_commands.ts";

export const homework: Feature = {
  commands: (services) => ({
    // They print links, and students' names and marks.
    Class: [assign(services.find(QUESTIONS)?.topics ?? []), ...SETTING_COMMANDS, ...READING_COMMANDS]
      .map((command) => ({ ...command, isPrivate: true, needsOthers: true })),
  }),
  open(room) {
    if (!room.server) return;
    const homework = new Homework(room);
    room.services.provide(HOMEWORK, homework);
    room.closers.push(() => homework.close());
  },
  routes: HOMEWORK_ROUTES,
};
