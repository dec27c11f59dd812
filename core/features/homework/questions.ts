// Where homework gets its questions. Another feature provides them, and without one there are no topics.

import { Key } from "../../base/services.ts";
import type { RuleSet } from "../../fs/modes.ts";
import type { Invocation } from "../../shell/invocation.ts";

/** A worksheet, a quiz and homework reach their hardest questions after this many, unless they are told otherwise. */
export const USUAL_COUNT = 10;

export interface Verdict {
  isRight: boolean;
  /** The student's answer, in the form in which answers are compared. */
  given: string;
  /** A short sentence that is the same for all students, so that a report can count it. */
  misconception?: string;
}

export interface AskOptions {
  /** A line above the question, which also names its timeline. */
  heading?: string;
  /** It is awaited before anything is revealed. If it throws, nothing is. */
  record?(verdict: Verdict): Promise<void>;
}

export interface QuestionSource {
  readonly topics: readonly string[];
  /**
   * The same seed gives the same question. It is the harder, the later its `index` comes among `count`.
   * Undefined if the student ends the input instead of answering.
   */
  ask(
    invocation: Invocation,
    question: { topic: string; seed: string; index: number; count: number; rules?: RuleSet },
    options: AskOptions,
  ): Promise<Verdict | undefined>;
}

export const QUESTIONS: Key<QuestionSource> = new Key();

/** Call this between two questions, so that the next picture does not take the place of an explanation at once. */
export async function askToGoOn({ sys }: Invocation): Promise<boolean> {
  const typed = sys.must(await sys.cin("Enter goes on, Ctrl-D stops. "));
  return typed !== null && !/^\s*(q|quit|exit|stop|no?)\s*$/i.test(typed);
}
