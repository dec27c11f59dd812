// Puts one exercise to a student: the question, the answer, and only then the verdict and the explanation.

import type { Invocation } from "../../shell/invocation.ts";
import { type AnswerKey, isSameAnswer, mark, type Marked } from "../../text/answers.ts";
import { packTimeline, type Timeline } from "../../timeline/timeline.ts";
import type { Passage } from "../homework/frames.ts";
import type { Judgement } from "../homework/questions.ts";
import { type RuledExercise, textOf } from "./exercise.ts";
import { MISCONCEPTIONS } from "./misconceptions.ts";
import { otherThan, RULES_OF, spelledOut } from "./rules.ts";
import { sentences } from "./wording.ts";

/** Whether the answer was right. Undefined if the student ends the input instead. Nothing is revealed then. */
export async function ask(
  invocation: Invocation,
  exercise: RuledExercise,
  title: string,
): Promise<boolean | undefined> {
  const { question, picture, timeline } = exercise;
  await say(invocation, [title, ...question]);
  if (picture) show(invocation, { ...picture, title });
  const marked = await answerTo(invocation, exercise);
  if (!marked) return undefined;
  const { isRight, feedback } = await judge(exercise, marked);
  await say(invocation, feedback);
  show(invocation, { ...timeline, title: `${title}, explained` });
  invocation.shell.audience?.remark("In the page, Back and Forward step through it.");
  return isRight;
}

/** It comes between two questions, so that the next picture does not take the place of an explanation at once. */
export async function askToGoOn({ sys }: Invocation): Promise<boolean> {
  const typed = sys.must(await sys.cin("Enter goes on, Ctrl-D stops. "));
  return typed !== null && !/^\s*(q|quit|exit|stop|no?)\s*$/i.test(typed);
}

async function answerTo(invocation: Invocation, key: AnswerKey): Promise<Marked | undefined> {
  const { sys } = invocation;
  while (true) {
    const typed = sys.must(await sys.cin("Your answer: "));
    if (typed === null) return undefined;
    const marked = mark(typed, key);
    if (marked) return marked;
    const request = `Please answer with ${key.form.wanted}. Ctrl-D stops.`;
    await invocation.print(textOf([request], invocation.columns));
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

/** The verdict, with the misconception behind a wrong answer, and the explanation. */
export async function judge(exercise: RuledExercise, marked: Marked): Promise<Judgement> {
  const [{ answer, mistakes, explanation, rules, dependsOn }, { given }] = [exercise, marked];
  const objection = await exercise.objectionTo?.(given);
  const isRight = exercise.objectionTo ? objection === undefined : marked.isRight;
  const [, name] = mistakes.find(([wrong]) => !isRight && isSameAnswer(given, wrong)) ?? [];
  const { belief, fact } = name ? MISCONCEPTIONS[name] : { belief: undefined, fact: "" };
  const other = !isRight && await exercise.isRightElsewhere?.(given) ? otherThan(rules) : undefined;
  const correction = objection ? `${objection} One right answer is ${answer}.` : `The answer is ${answer}.`;
  const reminder = `This question follows ${RULES_OF[rules]}.`;
  const feedback = [
    isRight ? "Right." : `Not right. ${correction}`,
    other && `Your answer would be right under ${spelledOut(other, dependsOn)}. ${reminder}`,
    belief && `Your answer is what a common misconception gives: "${belief}"`,
    sentences(!explanation.includes(fact) && fact, explanation),
  ].filter((passage) => passage !== undefined);
  return {
    isRight,
    feedback,
    misconception: belief ?? (other && `The question follows ${RULES_OF[other]}.`),
  };
}
