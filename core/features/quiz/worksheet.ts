// `threados quiz`, a series of exercises on paper: first the questions, and on a page of its own the key.

import { randomId } from "../../base/ids.ts";
import type { RuleSet } from "../../fs/modes.ts";
import { type Subcommand, subcommand } from "../../shell/command.ts";
import type { CommandTable } from "../../shell/command_table.ts";
import { choice, flag, numberOption, rulesOption } from "../../shell/params.ts";
import { Shell } from "../../shell/shell.ts";
import { UNLIMITED } from "../../shell/terminal.ts";
import { paragraph } from "../../text/wrap.ts";
import { USUAL_COUNT } from "../homework/questions.ts";
import type { Host } from "../race/race.ts";
import { type Exercise, textOf, type Topic, TOPICS } from "./exercise.ts";
import { seriesOf } from "./make.ts";

interface Worksheet {
  topic: Topic;
  seed: number;
  rules?: RuleSet;
  exercises: Exercise[];
}

const MOST_QUESTIONS = 1000;
/** A printer starts a new page at it. */
const FORM_FEED = "\f";

export function worksheetCommand(commands: CommandTable): Subcommand {
  return subcommand({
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
      rules: rulesOption("the rules that the questions follow; by default threados"),
      json: flag("--json", "print the questions and their answers as JSON"),
    },
    async run({ topic, seed = randomSeed(), count = USUAL_COUNT, rules, json }) {
      const host = {
        runLine: Shell.runnerWith(commands),
        takeTurn: async () => {},
        reserve: () => UNLIMITED,
      };
      const worksheet = await makeWorksheet({ topic, seed, count, rules }, host);
      return json ? worksheetJson(worksheet) : worksheetText(worksheet);
    },
  });
}

/** Too many to try, and short enough to copy. */
function randomSeed(): number {
  return parseInt(randomId().slice(0, 10), 16);
}

export async function makeWorksheet(
  { topic, seed, count, rules }: { topic: Topic; seed: number; count: number; rules?: RuleSet },
  host: Host,
): Promise<Worksheet> {
  const exercises: Exercise[] = [];
  for await (const exercise of seriesOf({ topics: [topic], seed: String(seed), count, rules }, host)) {
    if (exercises.push(exercise) === count) break;
  }
  return { topic, seed, rules, exercises };
}

/** The seed stands only on the key, since it would give the students the answers. */
function worksheetText({ topic, seed, rules, exercises }: Worksheet): string {
  const questions = exercises.map(({ question }, i) =>
    `${textOf([`Question ${i + 1}`, ...question])}\nAnswer:\n`
  );
  const key = exercises.map(({ answer, objectionTo, explanation }, i) => {
    const lead = `${i + 1}. `;
    return paragraph(objectionTo ? `${answer}, or any other that has the same effect` : answer, { lead }) +
      paragraph(explanation, { lead: " ".repeat(lead.length) });
  });
  const made = `${topic}, seed ${seed}${rules === "linux" ? ", rules linux" : ""}`;
  return [`Worksheet: ${topic}\n`, ...questions, `${FORM_FEED}Key: ${made}\n`, ...key].join("\n");
}

export function worksheetJson({ exercises }: Worksheet): string {
  const items = exercises.map(({ question, answer, script }) => ({
    question: textOf(question),
    answer,
    script,
  }));
  return `${JSON.stringify(items, null, 2)}\n`;
}
