// Which marks are quotes. Text from a word processor or a PDF has curly ones, often the wrong way round, and some
// of those are also apostrophes, inches and commas.

import type { Scanner } from "./scanner.ts";

/** The marks that always open a quote, each with those that close it. */
export const CLOSERS: Record<string, string> = { '"': '"', "'": "'", "“": '”“"', "„": '“”"', "‘": "’‘'" };

export interface Quote {
  closers: string;
  isDouble: boolean;
}

const LOOSE_SINGLE: Quote = { closers: "’‘′'", isDouble: false };
const LOOSE_DOUBLE: Quote = { closers: '”“″"', isDouble: true };

const PAIR = String.raw`(?:[’‚′'][^\n’‘‚′']*(?:(?<=\p{L})’\p{L}[^\n’‘‚′']*)*[’‘′']|[”″"][^\n”“″"]*[”“″"])`;

/** The other marks quote only as a pair on one line. In a typed line the pair must be around whole words. */
const PAIRED = {
  typed: new RegExp(String.raw`${PAIR}(?![^\s&|<>;)])`, "uy"),
  program: new RegExp(String.raw`(?<![\p{L}\d])${PAIR}`, "uy"),
};

const CLOSED_ON_ITS_LINE = /"[^\n"]*"|'[^\n']*'/y;

/** Inside a word, with the real closing mark still to come. */
const APOSTROPHE = /(?<=\p{L})’(?=\p{L}[^\n‘’]*[’‘])/uy;

/** The quote that opens here, if one does. */
export function quoteAt(scanner: Scanner, { startsWord }: { startsWord: boolean }): Quote | undefined {
  const { char, text, at, isTyped } = scanner;
  if (!`"'“„‘’‚′”″`.includes(char)) return undefined;
  const isDouble = `"“„”″`.includes(char);
  const strict = char in CLOSERS ? { closers: CLOSERS[char], isDouble } : undefined;
  // A straight quote may be closed by a curly one, but only if no straight one can close it.
  if (strict && (isTyped ? text.includes(char, at + 1) : scanner.peek(CLOSED_ON_ITS_LINE))) return strict;
  const isPaired = (startsWord || !isTyped) && scanner.peek(PAIRED[isTyped ? "typed" : "program"]);
  return isPaired ? (isDouble ? LOOSE_DOUBLE : LOOSE_SINGLE) : strict;
}

/** Whether the quote ends here, or the text does. */
export function isClosed({ closers }: Quote, scanner: Scanner): boolean {
  return closers.includes(scanner.char) && !(scanner.char === "’" && scanner.peek(APOSTROPHE));
}
