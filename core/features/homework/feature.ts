// Homework that checks itself.

import type { Feature } from "../../room/feature.ts";
import { labCommands } from "./commands.ts";
import { HOMEWORK, Homework } from "./homework.ts";
import { QUESTIONS } from "./questions.ts";
import { HOMEWORK_ROUTES } from "./routes.ts";

export const homework: Feature = {
  commands: (services) => ({ Class: labCommands(services.find(QUESTIONS)?.topics ?? []) }),
  open(room) {
    if (!room.server) return;
    const homework = new Homework(room);
    room.services.provide(HOMEWORK, homework);
    room.closers.push(() => homework.close());
  },
  routes: HOMEWORK_ROUTES,
};
