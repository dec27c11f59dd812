// The shell's own expected failures. Those of the kernel are SystemErrors.

import { distance } from "fastest-levenshtein";
import { plainWord } from "../lookalikes.ts";

export const Status = { ok: 0, failed: 1, usage: 2, notFound: 127, interrupted: 130 } as const;

/** The line, or a command's arguments, make no sense. Nothing has been done. */
export class UsageError extends Error {
  constructor(message: string, readonly status: number = Status.usage) {
    super(message);
  }
}

/** `; did you mean "open"?`, or nothing if no candidate is close. */
export function didYouMean(given: string, candidates: readonly string[]): string {
  if (given.length > 64) return "";
  const typed = plainWord(given);
  const letters = (word: string) => [...word.toLowerCase()].sort().join("");
  let best = { candidate: "", cost: typed.length <= 1 ? 0.5 : typed.length <= 4 ? 1.5 : 2.5 };
  for (const candidate of candidates) {
    const edits = distance(typed.toLowerCase(), candidate.toLowerCase());
    // Two swapped letters are one slip, and a likelier one than any other.
    const cost = edits === 2 && letters(typed) === letters(candidate) ? 0.5 : edits;
    if (cost < best.cost) best = { candidate, cost };
  }
  return best.candidate && `; did you mean "${best.candidate}"?`;
}
