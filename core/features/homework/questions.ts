// What homework asks. A lesson gives questions, and so does another feature, without which there are no topics.

import { Key } from "../../base/services.ts";
import type { RuleSet } from "../../fs/modes.ts";
import type { AnswerKey, Marked } from "../../text/answers.ts";
import type { Timeline } from "../../timeline/timeline.ts";
import type { Host } from "../race/race.ts";
import type { Review, ShownProblem } from "./frames.ts";

/** A worksheet, a quiz and homework reach their hardest questions after this many, unless they are told otherwise. */
export const USUAL_COUNT = 10;

export interface Judgement extends Pick<Review, "isRight" | "feedback" | "note"> {
  /** The false belief that gives this answer. It is the same for all students, so that a report can count it. */
  misconception?: string;
}

export interface Problem {
  shown: ShownProblem;
  key: AnswerKey;
  judge(marked: Marked): Judgement | Promise<Judgement>;
  /** The run that gave the answer, at the step that decides it. */
  picture(): Timeline;
}

interface QuestionSource {
  readonly topics: readonly string[];
  /** The same seed gives the same question. It is the harder, the later its `index` comes among `count`. */
  make(
    question: { topic: string; seed: string; index: number; count: number; rules: RuleSet },
    host: Host,
  ): Promise<Problem>;
}

export const QUESTIONS: Key<QuestionSource> = new Key();
