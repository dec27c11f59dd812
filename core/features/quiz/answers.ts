// The forms that a quiz's answers can have. Each turns what a student has typed into the text that is compared.

import { range, unique } from "../../fsck/numbers.ts";
import { type AnswerForm, isSameAnswer } from "../../text/answers.ts";

/** Capitals do not matter, so no question has a letter in both cases. */
export const LETTERS: AnswerForm = {
  wanted: "a row of letters without spaces, such as abc",
  read: (text) => /^[a-z]+$/i.test(text) ? text : undefined,
};

export const NUMBER: AnswerForm = {
  wanted: "a whole number",
  read: (text) => /^-?\d{1,9}$/.test(text) ? String(Number(text)) : undefined,
};

export const YES_OR_NO: AnswerForm = {
  wanted: "yes or no",
  read: (text) => ["yes", "no"].find((word) => isSameAnswer(text, word) || isSameAnswer(text, word[0])),
};

/** Their order does not matter, and `4-6` stands for three of them. */
export const BLOCKS: AnswerForm = {
  wanted: "the numbers of the blocks, such as 2 5 6",
  read(text) {
    const runs = text.split(/(?:[\s,;]|and)+/).map((run) => run.match(/^(\d{1,3})(?:-(\d{1,3}))?$/));
    if (!runs.every((run) => run && Number(run[1]) <= Number(run[2] ?? run[1]))) return undefined;
    return blockList(runs.flatMap((run) => range(Number(run![1]), Number(run![2] ?? run![1]) + 1)));
  },
};

export function blockList(blocks: number[]): string {
  return unique(blocks).join(", ");
}
