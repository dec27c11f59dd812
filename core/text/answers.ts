// What a student has typed as an answer, in the form in which answers are compared.

import { withoutLinks } from "./links.ts";

export const MAX_ANSWER_LENGTH = 200;

/** A phone may put any of these around a word. */
const QUOTED = /^["'`“”„‘’‚«»](.*)["'`“”‘’«»]$/s;

/** Spaces and quotes around it go, and any link with a key. An answer is one line, so each gap becomes one space. */
export function plainAnswer(text: string): string {
  const plain = text.toWellFormed().normalize().replace(/[\u200b\u2060\ufeff]/g, "")
    .replace(/\s+/g, " ").trim().replace(/^[−–—](?=\d+$)/, "-");
  return QUOTED.test(plain) ? plainAnswer(plain.slice(1, -1)) : withoutLinks(plain);
}
