// Marks what a student has typed as an answer. A poll, a quiz and homework all go by `mark`.

import { withoutLinks } from "./links.ts";

export const MAX_ANSWER_LENGTH = 200;

export interface AnswerForm {
  /** Finishes "Please answer with …". */
  wanted: string;
  /** It is a text as it was printed, so its capitals count, and so do the signs at its ends. */
  isVerbatim?: boolean;
  /** The one spelling that is compared. Undefined if the text is no answer of this form. */
  read(text: string): string | undefined;
}

export interface AnswerKey {
  form: AnswerForm;
  /** A question of opinion has none. */
  answer?: string;
}

export interface Marked {
  /** The answer, as its form spells it. */
  given: string;
  isRight: boolean;
}

/** Undefined if what was typed does not have the form that is wanted. */
export function mark(typed: string, { form, answer }: AnswerKey): Marked | undefined {
  if (typed.length > MAX_ANSWER_LENGTH) return undefined;
  const given = form.read(form.isVerbatim ? plainAnswer(typed) : bare(typed));
  if (given === undefined) return undefined;
  const isRight = answer !== undefined && (form.isVerbatim ? given === answer : isSameAnswer(given, answer));
  return { given, isRight };
}

/** Undoes what a phone's keyboard does, and drops quotes around it and any link with a key. Each gap becomes a space. */
export function plainAnswer(text: string): string {
  const plain = text.toWellFormed().replace(/[‘’‚ʼ´]/g, "'").replace(/[“”„«»]/g, '"')
    .replace(/[\u00ad\u200b\u2060\ufeff]/g, "").normalize("NFKC").replace(/[\p{Pd}−]/gu, "-")
    .replace(/\s+/g, " ").trim();
  return /^["'`].*["'`]$/.test(plain) ? plainAnswer(plain.slice(1, -1)) : withoutLinks(plain);
}

/** Also without the full stop that phones add. */
function bare(text: string): string {
  return plainAnswer(text).replace(/^[ "'`]+|[ "'`.]+$/g, "");
}

export function isSameAnswer(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

export function letterOf(choice: number): string {
  return String.fromCharCode("a".charCodeAt(0) + choice);
}

export function listingOf(choices: string[]): string[] {
  return choices.map((choice, i) => `${letterOf(i)}) ${choice}`);
}

/** Choices are answered by their letter, or else by their own words. */
export function choiceForm(choices: string[]): AnswerForm {
  const letters = choices.map((_, i) => letterOf(i));
  const spellings = [letters, letters.map((a) => `${a})`), letters.map((a) => `(${a})`), choices];
  const all = [...spellings, listingOf(choices)].flat().map(bare);
  return {
    wanted: `a letter from a to ${letters.at(-1)}`,
    read: (text) => letters[all.findIndex((each) => isSameAnswer(each, text)) % letters.length],
  };
}
