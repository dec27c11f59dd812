// Exercises: questions that are made from a seed, and whose answers come from running a private kernel.

import type { Feature } from "../../room/feature.ts";
import { QUESTIONS } from "../homework/questions.ts";
import { askExercise } from "./ask.ts";
import { quiz as command } from "./command.ts";
import { difficultyOf } from "./make.ts";
import { type Topic, TOPICS } from "./topics.ts";
import { worksheetCommand } from "./worksheet.ts";

export const quiz: Feature = {
  commands: () => ({ Class: [command] }),
  subcommands: (commands) => [worksheetCommand(commands)],
  provide: (services) =>
    services.provide(QUESTIONS, {
      topics: TOPICS,
      ask: (invocation, { topic, seed, index, count }, options) =>
        askExercise(
          invocation,
          { topic: topic as Topic, seed, difficulty: difficultyOf(index, count) },
          options,
        ),
    }),
};
