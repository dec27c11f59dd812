// The forms that an answer can have. Each turns what a student has typed into the text that is compared.

import { plainWord } from "../../lookalikes.ts";

export interface AnswerForm {
  /** Finishes "Please answer with …". */
  wanted: string;
  /** Undefined if the text is no answer of this form. */
  read(text: string): string | undefined;
}

const LONGEST_ANSWER = 200;
const AROUND = /^[\s"'`“”„‘’«»]+|[\s"'`“”„‘’«».]+$/g;

/** Spaces and quotes around an answer do not matter, and neither does a full stop, which phones add. */
export function readAnswer(typed: string, form: AnswerForm): string | undefined {
  return typed.length > LONGEST_ANSWER ? undefined : form.read(plainWord(typed).replace(AROUND, ""));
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
