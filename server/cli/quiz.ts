// `threados quiz`

import { randomInt } from "node:crypto";
import { COMMANDS } from "../../core/features.ts";
import { USUAL_COUNT } from "../../core/features/quiz/make.ts";
import { TOPICS } from "../../core/features/quiz/topics.ts";
import { makeWorksheet, worksheetJson, worksheetText } from "../../core/features/quiz/worksheet.ts";
import { type Subcommand, subcommand } from "../../core/shell/command.ts";
import { choice, flag, numberOption } from "../../core/shell/params.ts";
import { Shell } from "../../core/shell/shell.ts";
import { UNLIMITED } from "../../core/shell/terminal.ts";

const MOST_QUESTIONS = 1000;

export const quiz: Subcommand = subcommand({
  name: "quiz",
  summary: `print a worksheet and its key, on ${TOPICS.join("|")}`,
  params: {
    topic: { ...choice(TOPICS), label: "TOPIC" },
    seed: numberOption(
      "--seed",
      [0, Number.MAX_SAFE_INTEGER],
      "the same number gives the same worksheet; by default a random one",
    ),
    count: numberOption(
      "--count",
      [1, MOST_QUESTIONS],
      `how many questions, from easy to hard; by default ${USUAL_COUNT}`,
    ),
    json: flag("--json", "print the questions and their answers as JSON"),
  },
  async run({ topic, seed = randomInt(2 ** 40), count = USUAL_COUNT, json }) {
    const host = { runLine: Shell.runnerWith(COMMANDS), takeTurn: async () => {}, reserve: () => UNLIMITED };
    const worksheet = await makeWorksheet({ topic, seed, count }, host);
    return json ? worksheetJson(worksheet) : worksheetText(worksheet);
  },
});
