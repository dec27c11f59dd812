// Exercises without a terminal, and ways to read their questions as a student does: from the text alone.

import { COMMANDS } from "../../core/features.ts";
import { textOf } from "../../core/features/quiz/exercise.ts";
import { seriesOf } from "../../core/features/quiz/make.ts";
import { Shell } from "../../core/shell/shell.ts";
import { UNLIMITED } from "../../core/shell/terminal.ts";

export const HOST = {
  runLine: Shell.runnerWith(COMMANDS),
  takeTurn: async () => {},
  reserve: () => UNLIMITED,
};

/** From easy to hard. With a count of 10, these are what `quiz --seed SEED TOPIC` asks. `text` has no broken lines. */
export async function exercises(topic, { count = 10, seed = 1, rules = undefined } = {}) {
  const all = [];
  for await (const exercise of seriesOf({ topics: [topic], seed: String(seed), count, rules }, HOST)) {
    if (all.push({ ...exercise, text: textOf(exercise.question, 999) }) === count) return all;
  }
}

export const numbersIn = (text = "") =>
  (text.match(/\d[\d,]*/g) ?? []).map((n) => Number(n.replaceAll(",", "")));

export const programIn = (text) => [...text.matchAll(/^ +\d+ {2}(.*)$/gm)].map(([, command]) => command);

/** By their letters. */
export const choicesIn = (text): Record<string, string> =>
  Object.fromEntries([...text.matchAll(/^ {2}(\w)\) (.*)$/gm)].map(([, letter, choice]) => [letter, choice]));

export function diskIn(text) {
  const inode =
    /inode (\d+)(?:, named (\S+))?: ([\d,]+) bytes?\n +direct: (.*)(?:\n +indirect: (\d+)\n +block \d+ lists: (.*))?/g;
  const files = [...text.matchAll(inode)].map(([, inode, name, length, direct, index, listed]) => ({
    inode: Number(inode),
    name,
    length: numbersIn(length)[0],
    blocks: [...numbersIn(direct), ...numbersIn(listed)],
    index: numbersIn(index),
  }));
  return { files, free: numbersIn(text.match(/free list: (.*)/)?.[1]) };
}
