// What every topic makes: a question, its answer, the mistakes that can be foreseen, and an explanation.

import type { RuleSet } from "../../fs/modes.ts";
import type { Step } from "../../kernel/step.ts";
import type { AnswerForm } from "../../text/answers.ts";
import type { Random } from "../../text/random.ts";
import { paragraph } from "../../text/wrap.ts";
import type { Timeline } from "../../timeline/timeline.ts";
import type { Passage } from "../homework/frames.ts";
import type { Host } from "../race/race.ts";
import type { Misconception } from "./misconceptions.ts";
import type { Difference } from "./rules.ts";

export const TOPICS = ["pointers", "tables", "blocks", "calls", "damage", "races", "redirection"] as const;

export type Topic = typeof TOPICS[number];

/** The same id always gives the same exercise. */
export interface ExerciseId {
  topic: Topic;
  seed: string;
  /** From 0, the easiest, to 1. */
  difficulty: number;
  /** By default ThreadOS's. */
  rules?: RuleSet;
}

/** A wrong answer, and the misconception that gives it. */
export type Mistake = [answer: string, misconception: Misconception];

export interface Exercise {
  /** It is complete without the `picture`. */
  question: Passage[];
  form: AnswerForm;
  answer: string;
  /** Where more than one answer is right: what is wrong with this one, if anything. */
  objectionTo?(given: string): Promise<string | undefined>;
  /** If two have the same answer, the first is the likelier. */
  mistakes: Mistake[];
  /** The question spells these out. Which they are must not give the answer away. */
  dependsOn?: Difference[];
  /** Whether this answer would be right under the other rules. */
  isRightElsewhere?(given: string): boolean | Promise<boolean>;
  explanation: string;
  /** The run that gave the answer. */
  timeline: Timeline;
  /** The last step for which this holds decides the answer. Without one, it is the very last. */
  decides?(step: Step): boolean;
  /** What the inspector shows while the student thinks. */
  picture?: Timeline;
  /** A program for `threados shell`, whose last printed line is the answer. */
  script?: string;
}

/** Its question starts by naming its rules. */
export type RuledExercise = Exercise & { rules: RuleSet };

/** What a topic is given to make an exercise with. */
export interface Setting {
  random: Random;
  difficulty: number;
  rules: RuleSet;
  host: Host;
}

/** The whole number that lies as far from `easy` to `hard` as the difficulty says. */
export function scaled({ difficulty }: Setting, easy: number, hard: number): number {
  return Math.round(easy + difficulty * (hard - easy));
}

/** One of the choices that the difficulty has reached. Each is listed with the difficulty at which it starts. */
export function pickReached<T>(setting: Setting, choices: readonly (readonly [from: number, T])[]): T {
  const { random, difficulty } = setting;
  return random.pick(choices.filter(([from]) => from <= difficulty))[1];
}

/** Tries until chance gives something that is worth asking. */
export async function firstGood<T>(
  { host }: Setting,
  attempt: () => T | undefined | Promise<T | undefined>,
): Promise<T> {
  while (true) {
    await host.takeTurn();
    const result = await attempt();
    if (result !== undefined) return result;
  }
}

/** Passages as text, with an empty line between them. A listing's line is broken only if it does not fit. */
export function textOf(passages: Passage[], columns?: number): string {
  const fitted = (line: string) => {
    const [lead] = line.match(/^ *([a-z]\) )?/)!;
    return paragraph(line.slice(lead.length), { columns, lead: `  ${lead}`, indent: lead.length + 4 });
  };
  const shown = (each: Passage) =>
    typeof each === "string" ? paragraph(each, { columns }) : each.map(fitted).join("");
  return passages.map(shown).join("\n");
}
