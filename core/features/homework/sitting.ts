// One sitting of a student: the questions from where they stopped, each stored before its answer is shown.

import { UsageError } from "../../shell/errors.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { escapeLine, some } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
import type { Workbook } from "./homework.ts";
import { askToGoOn, QUESTIONS } from "./questions.ts";
import { type Assignment, MAX_TRIES, placeAfter, topicOf } from "./records.ts";
import { rowOf } from "./report.ts";

/** Returns how the student stands afterwards, as a paragraph. */
export async function sit(
  assignment: Assignment,
  workbook: Workbook,
  invocation: Invocation,
): Promise<string> {
  const { name, count, topics, rules } = assignment;
  const questions = invocation.shell.services?.find(QUESTIONS);
  if (!questions) throw new UsageError(`this server has no questions on ${some(topics)}`);
  for (let isFirst = true;; isFirst = false) {
    const { seed, attempts } = await workbook.read();
    const { question, tryNumber } = placeAfter(attempts);
    if (question > count || (!isFirst && !await askToGoOn(invocation))) break;
    const topic = topicOf(assignment, question);
    const again = tryNumber > 1 ? `, try ${tryNumber} of ${MAX_TRIES}` : "";
    const verdict = await questions.ask(invocation, {
      topic,
      seed: `${seed} ${question} ${tryNumber}`,
      index: question - 1,
      count,
      rules,
    }, {
      heading: `Question ${question} of ${count}${again}: ${topic}`,
      record: (verdict) => workbook.add({ question, ...verdict }, { after: attempts.length }),
    });
    if (!verdict) break;
  }
  const { student, done, rightAtFirst } = rowOf(assignment, await workbook.read());
  const standing = `${
    escapeLine(student)
  } has done ${done} of ${count}, with ${rightAtFirst} right at first try.`;
  const next = done < count
    ? `It is saved. To go on, open the link again, or type lab start ${name}.`
    : "It is handed in.";
  return paragraph(`${standing} ${next}`, { columns: invocation.columns });
}
