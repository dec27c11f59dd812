// The verdict on an answer to an exercise, with the misconception behind it and the explanation.

import { isSameAnswer, type Marked } from "../../text/answers.ts";
import type { Judgement } from "../homework/questions.ts";
import type { RuledExercise } from "./exercise.ts";
import { MISCONCEPTIONS } from "./misconceptions.ts";
import { otherThan, RULES_OF, spelledOut } from "./rules.ts";
import { sentences } from "./wording.ts";

export async function judge(exercise: RuledExercise, marked: Marked): Promise<Judgement> {
  const [{ answer, mistakes, explanation, rules, dependsOn }, { given }] = [exercise, marked];
  const objection = await exercise.objectionTo?.(given);
  const isRight = exercise.objectionTo ? objection === undefined : marked.isRight;
  const [, name] = mistakes.find(([wrong]) => !isRight && isSameAnswer(given, wrong)) ?? [];
  const { belief, fact } = name ? MISCONCEPTIONS[name] : { belief: undefined, fact: "" };
  const other = !isRight && await exercise.isRightElsewhere?.(given) ? otherThan(rules) : undefined;
  const correction = objection ? `${objection} One right answer is ${answer}.` : `The answer is ${answer}.`;
  const feedback = [
    isRight ? "Right." : `Not right. ${correction}`,
    other &&
    `Your answer would be right under ${spelledOut(other, dependsOn)}. This question follows ${
      RULES_OF[rules]
    }.`,
    belief && `Your answer is what a common misconception gives: "${belief}"`,
    sentences(!explanation.includes(fact) && fact, explanation),
  ].filter((passage) => passage !== undefined);
  return {
    isRight,
    feedback,
    misconception: belief ?? (other && `The question follows ${RULES_OF[other]}.`),
  };
}
