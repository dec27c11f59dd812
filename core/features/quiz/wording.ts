// Pieces of sentences that several topics need.

import type { Mistake } from "./exercise.ts";
import { MISCONCEPTIONS } from "./misconceptions.ts";

/** `a, b and c`. */
export function listed(items: readonly (string | number)[], conjunction = "and"): string {
  return items.length < 2
    ? items.join("")
    : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

/** The rule that matters most, which is the one that the first mistake ignores. */
export function ruleBehind(mistakes: Mistake[]): string {
  return mistakes.length > 0 ? MISCONCEPTIONS[mistakes[0][1]].fact : "";
}

export function sentences(...texts: (string | false | undefined)[]): string {
  return texts.filter(Boolean).join(" ");
}
