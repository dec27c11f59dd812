// A series of exercises on paper: first the questions, and on a page of its own the key.

import { paragraph } from "../../text/wrap.ts";
import type { Host } from "../race/race.ts";
import { type Exercise, textOf } from "./exercise.ts";
import { seriesOf } from "./make.ts";
import type { Topic } from "./topics.ts";

export interface Worksheet {
  topic: Topic;
  seed: number;
  exercises: Pick<Exercise, "question" | "answer" | "objectionTo" | "explanation" | "script">[];
}

/** A printer starts a new page at it. */
const FORM_FEED = "\f";

export async function makeWorksheet(
  { topic, seed, count }: { topic: Topic; seed: number; count: number },
  host: Host,
): Promise<Worksheet> {
  const exercises: Exercise[] = [];
  for await (const exercise of seriesOf({ topics: [topic], seed: String(seed), count }, host)) {
    if (exercises.push(exercise) === count) break;
  }
  return { topic, seed, exercises };
}

/** The seed stands only on the key, since it would give the students the answers. */
export function worksheetText({ topic, seed, exercises }: Worksheet): string {
  const questions = exercises.map(({ question }, i) =>
    `${textOf([`Question ${i + 1}`, ...question])}\nAnswer:\n`
  );
  const key = exercises.map(({ answer, objectionTo, explanation }, i) => {
    const lead = `${i + 1}. `;
    return paragraph(objectionTo ? `${answer}, or any other that has the same effect` : answer, { lead }) +
      paragraph(explanation, { lead: " ".repeat(lead.length) });
  });
  return [`Worksheet: ${topic}\n`, ...questions, `${FORM_FEED}Key: ${topic}, seed ${seed}\n`, ...key].join(
    "\n",
  );
}

export function worksheetJson({ exercises }: Worksheet): string {
  const items = exercises.map(({ question, answer, script }) => ({
    question: textOf(question),
    answer,
    script,
  }));
  return `${JSON.stringify(items, null, 2)}\n`;
}
