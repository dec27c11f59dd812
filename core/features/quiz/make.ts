// From an id to its exercise, and from one seed to a series of exercises that get harder.

import type { RuleSet } from "../../fs/modes.ts";
import { Random } from "../../text/random.ts";
import type { Host } from "../race/race.ts";
import { blocks } from "./blocks.ts";
import { calls } from "./calls.ts";
import { damage } from "./damage.ts";
import { type ExerciseId, type RuledExercise, textOf, type Topic } from "./exercise.ts";
import { pointers } from "./pointers.ts";
import { races } from "./races.ts";
import { redirection } from "./redirection.ts";
import { spelledOut } from "./rules.ts";
import { tables } from "./tables.ts";

const MAKERS = { pointers, tables, blocks, calls, damage, races, redirection };

/** A series could be long enough to use up the easiest questions. */
const TRIES_FOR_A_NEW_ONE = 10;

/** The small disks of one exercise, and its steps. */
const BYTES_HELD = 1024 * 1024;

export async function makeExercise(id: ExerciseId, host: Host): Promise<RuledExercise> {
  const { topic, seed, difficulty, rules = "threados" } = id;
  if (!(difficulty >= 0 && difficulty <= 1)) {
    throw new RangeError(`Cannot make an exercise: a difficulty is from 0 to 1, not ${difficulty}`);
  }
  host.reserve().resize(BYTES_HELD);
  const exercise = await MAKERS[topic]({
    random: Random.seeded(`${topic} ${seed}`),
    difficulty,
    rules,
    host,
  });
  return {
    ...exercise,
    rules,
    question: [`This question follows ${spelledOut(rules, exercise.dependsOn)}.`, ...exercise.question],
    // A misconception can give the right answer by luck.
    mistakes: exercise.mistakes.filter(([answer]) => answer !== exercise.answer),
  };
}

/** From 0 for the first of `count` questions, whose index is 0, to 1 for the last and all later ones. */
export function difficultyOf(index: number, count: number): number {
  return Math.min(1, index / Math.max(1, count - 1));
}

/** It takes the topics in turn, rises to the hardest in `count` different questions, and then stays there. */
export async function* seriesOf(
  { topics, seed, count, rules }: { topics: readonly Topic[]; seed: string; count: number; rules?: RuleSet },
  host: Host,
): AsyncGenerator<RuledExercise & { topic: Topic }> {
  const asked = new Set<string>();
  for (let i = 0;; i++) {
    const [topic, difficulty] = [topics[i % topics.length], difficultyOf(i, count)];
    for (let tries = 1;; tries++) {
      const exercise = await makeExercise({ topic, seed: `${seed} ${i} ${tries}`, difficulty, rules }, host);
      const text = textOf(exercise.question);
      if (asked.has(text) && tries < TRIES_FOR_A_NEW_ONE) continue;
      if (i < count) asked.add(text);
      yield { ...exercise, topic };
      break;
    }
  }
}
