// `threados quiz`

import { randomInt } from "node:crypto";
import { COMMANDS } from "../../core/features.ts";
import { USUAL_COUNT } from "../../core/features/quiz/make.ts";
import { TOPICS } from "../../core/features/quiz/topics.ts";
import { makeWorksheet, worksheetJson, worksheetText } from "../../core/features/quiz/worksheet.ts";
import { choice } from "../../core/shell/params.ts";
import { Shell } from "../../core/shell/shell.ts";
import { UNLIMITED } from "../../core/shell/terminal.ts";
import { numberFlag, print, type Subcommand } from "./subcommand.ts";

const MOST_QUESTIONS = 1000;

export const quiz: Subcommand = {
  name: "quiz",
  summary: `print a worksheet and its key, on ${TOPICS.join("|")}`,
  operands: ["TOPIC"],
  flags: {
    seed: { value: "N", help: "the same number gives the same worksheet; by default a random one" },
    count: { value: "N", help: `how many questions, from easy to hard; by default ${USUAL_COUNT}` },
    json: { help: "print the questions and their answers as JSON" },
  },
  async run(args) {
    const order = {
      topic: choice(TOPICS).parse(args.operands),
      seed: numberFlag(args, ["seed", 0, Number.MAX_SAFE_INTEGER]) ?? randomInt(2 ** 40),
      count: numberFlag(args, ["count", 1, MOST_QUESTIONS]) ?? USUAL_COUNT,
    };
    const host = { runLine: Shell.runnerWith(COMMANDS), takeTurn: async () => {}, reserve: () => UNLIMITED };
    const worksheet = await makeWorksheet(order, host);
    print(args.flags.json === undefined ? worksheetText(worksheet) : worksheetJson(worksheet));
  },
};
