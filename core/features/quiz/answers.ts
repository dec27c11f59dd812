// The forms that an answer can have. Each turns what a student has typed into the text that is compared.

import { MAX_ANSWER_LENGTH } from "../../text/answers.ts";
import { plainWord } from "../../text/lookalikes.ts";

export interface AnswerForm {
  /** Finishes "Please answer with …". */
  wanted: string;
  /** Undefined if the text is no answer of this form. */
  read(text: string): string | undefined;
}

const AROUND = /^[\s"'`“”„‘’«»]+|[\s"'`“”„‘’«».]+$/g;

/** Spaces and quotes around an answer do not matter, and neither does a full stop, which phones add. */
export function readAnswer(typed: string, form: AnswerForm): string | undefined {
  return typed.length > MAX_ANSWER_LENGTH ? undefined : form.read(plainWord(typed).replace(AROUND, ""));
}

/** A phone capitalizes by itself, so case does not matter. No question has a letter in both cases. */
export function isSameAnswer(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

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
    return blockList(runs.flatMap((run) => numbersFrom(Number(run![1]), Number(run![2] ?? run![1]))));
  },
};

export function blockList(blocks: number[]): string {
  return [...new Set(blocks)].sort((a, b) => a - b).join(", ");
}

export function numbersFrom(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

export function letterOf(choice: number): string {
  return String.fromCharCode("a".charCodeAt(0) + choice);
}

/** Choices are answered by their letter, or by their own words. */
export function multipleChoice(choices: string[]): { listing: string[]; form: AnswerForm } {
  const letters = choices.map((_, i) => letterOf(i));
  const spellings = (i: number) => [letters[i], `${letters[i]})`, `(${letters[i]})`, choices[i], listing[i]];
  const listing = choices.map((choice, i) => `${letters[i]}) ${choice}`);
  const read = (text: string) =>
    letters.find((_, i) => spellings(i).some((each) => isSameAnswer(each, text)));
  return { listing, form: { wanted: `a letter from a to ${letters.at(-1)}`, read } };
}
