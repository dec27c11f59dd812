// Puts one exercise to a student: the question, the answer, and only then the verdict and the explanation.

import type { Invocation } from "../../shell/invocation.ts";
import { makeRoomForCopy } from "../../shell/private_run.ts";
import type { Reservation } from "../../shell/terminal.ts";
import { packTimeline, type Timeline } from "../../timeline/timeline.ts";
import type { AskOptions, Verdict } from "../homework/questions.ts";
import type { Host } from "../race/race.ts";
import { type AnswerForm, isSameAnswer, mark } from "../../text/answers.ts";
import { type ExerciseId, type Passage, type RuledExercise, textOf } from "./exercise.ts";
import { makeExercise } from "./make.ts";
import { MISCONCEPTIONS } from "./misconceptions.ts";
import { otherThan, RULES_OF, spelledOut } from "./rules.ts";
import { sentences } from "./wording.ts";

/** Undefined if the student ends the input instead of answering. Nothing is revealed then. */
export async function askExercise(
  invocation: Invocation,
  id: ExerciseId,
  options: AskOptions = {},
): Promise<Verdict | undefined> {
  const host = hostFor(invocation);
  try {
    return await ask(invocation, await makeExercise(id, host), options);
  } finally {
    host.releaseMemory();
  }
}

/** An exercise runs in its student's turns and memory. */
export function hostFor(invocation: Invocation): Host & { releaseMemory(): void } {
  makeRoomForCopy(invocation, { images: 0 }); // the room's disk is not copied
  const { shell } = invocation;
  const reservations: Reservation[] = [];
  return {
    runLine: shell.runPrivately,
    takeTurn: () => shell.pace(),
    reserve() {
      reservations.push(shell.budget.reserve());
      return reservations.at(-1)!;
    },
    releaseMemory: () => reservations.splice(0).forEach((each) => each.resize(0)),
  };
}

export async function ask(
  invocation: Invocation,
  exercise: RuledExercise,
  { heading, record }: AskOptions,
): Promise<Verdict | undefined> {
  const { question, picture, form, answer, mistakes, explanation, timeline, rules, dependsOn } = exercise;
  const title = heading ?? "The exercise";
  await say(invocation, heading ? [heading, ...question] : question);
  if (picture) show(invocation, { ...picture, title });
  const given = await answerTo(invocation, form);
  if (given === undefined) return undefined;

  const objection = await exercise.objectionTo?.(given);
  const isRight = exercise.objectionTo ? objection === undefined : isSameAnswer(given, answer);
  const [, name] = mistakes.find(([wrong]) => !isRight && isSameAnswer(given, wrong)) ?? [];
  const { belief, fact } = name ? MISCONCEPTIONS[name] : { belief: undefined, fact: "" };
  const other = !isRight && await exercise.isRightElsewhere?.(given) ? otherThan(rules) : undefined;
  const misconception = belief ?? (other && `The question follows ${RULES_OF[other]}.`);
  const verdict: Verdict = { isRight, given, ...misconception && { misconception } };
  await record?.(verdict);

  const correction = objection ? `${objection} One right answer is ${answer}.` : `The answer is ${answer}.`;
  await say(invocation, [
    isRight ? "Right." : `Not right. ${correction}`,
    ...other
      ? [
        `Your answer would be right under ${spelledOut(other, dependsOn)}. This question follows ${
          RULES_OF[rules]
        }.`,
      ]
      : [],
    ...belief ? [`Your answer is what a common misconception gives: "${belief}"`] : [],
    sentences(!explanation.includes(fact) && fact, explanation),
  ]);
  show(invocation, { ...timeline, title: `${title}, explained` });
  invocation.shell.audience?.remark("In the page, Back and Forward step through it.");
  return verdict;
}

async function answerTo(invocation: Invocation, form: AnswerForm): Promise<string | undefined> {
  const { sys } = invocation;
  while (true) {
    const typed = sys.must(await sys.cin("Your answer: "));
    if (typed === null) return undefined;
    const given = mark(typed, { form })?.given;
    if (given !== undefined) return given;
    await invocation.print(textOf([`Please answer with ${form.wanted}. Ctrl-D stops.`], invocation.columns));
    await invocation.shell.pace();
  }
}

async function say(invocation: Invocation, passages: Passage[]): Promise<void> {
  await invocation.print(`\n${textOf(passages, invocation.columns)}\n`);
}

function show({ shell: { audience } }: Invocation, timeline: Timeline): void {
  audience?.offer({ kind: "run", title: timeline.title }, packTimeline(timeline));
  audience?.act({ kind: "show" });
}
