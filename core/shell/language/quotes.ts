// Which marks are quotes. Text from a word processor or a PDF has curly ones, often the wrong way round, and some
// of those are also apostrophes, inches and commas. So they quote only as a pair on one line, and not within a word.

import type { Scanner } from "./scanner.ts";

/** The usual marks that open a quote, each with those that close it. */
export const CLOSERS: Record<string, string> = { '"': '"', "'": "'", "“": '”“"', "„": '“”"', "‘": "’‘'" };

export interface Quote {
  closers: string;
  isDouble: boolean;
}

/** Straight quotes with all that is in them, so that no mark there closes a curly one. Or else a lone straight mark. */
const STRAIGHT = String.raw`"[^\n"]*"|(?<!\p{L})'[^\n']*'|"(?![^\n"]*")|(?<=\p{L})'|'(?![^\n']*')`;

/** Of one kind of quotes. `opening` are the curly marks that are nothing else. */
function marksOf(straight: string, { opening, others }: { opening: string; others: string }) {
  const curly = opening + others;
  const any = curly + straight;
  const plain = String.raw`[^\n"'${curly}]*`;
  const apostrophe = curly.includes("’") ? String.raw`|(?<=\p{L})’\p{L}` : "";
  const closed = `${plain}(?:(?:${STRAIGHT}${apostrophe})${plain}){0,32}[${curly}]`;
  const pair = (source: string) => new RegExp(String.raw`(?<![\p{L}\d])(?:${source})`, "uy");
  return {
    straight,
    curly,
    curlyPair: pair(String.raw`[${opening}]${closed}|[${others}]${closed}(?![\p{L}\d])`),
    mixedPair: pair(String.raw`[${any}][^\n${any}]*(?<!\s)[${any}](?![^\s&|<>;)])`),
  };
}

const DOUBLE = marksOf('"', { opening: "“„", others: "”″" });
const SINGLE = marksOf("'", { opening: "‘", others: "’‚′" });

/** Inside a word, with the real closing mark still to come. */
const APOSTROPHE = /(?<=\p{L})’(?=\p{L}[^\n‘’]*[’‘])/uy;

/** The quote that opens here, if one does. */
export function quoteAt(scanner: Scanner): Quote | undefined {
  const { char, text, at, mayGoOn } = scanner;
  if (!`"'“„‘’‚′”″`.includes(char)) return undefined;
  const isDouble = `"“„”″`.includes(char);
  const { straight, curly, curlyPair, mixedPair } = isDouble ? DOUBLE : SINGLE;
  // A straight quote may be closed by a curly one, but only if no straight one can close it.
  const isOfSh = char === straight && (mayGoOn || text.includes(char, at + 1));
  if (!isOfSh && scanner.peek(mixedPair)) return { closers: curly + straight, isDouble };
  if (char === straight) return { closers: straight, isDouble };
  return scanner.peek(curlyPair) ? { closers: curly, isDouble } : undefined;
}

/** Whether the quote ends here, or the text does. */
export function isClosed({ closers }: Quote, scanner: Scanner): boolean {
  return closers.includes(scanner.char) && !(scanner.char === "’" && scanner.peek(APOSTROPHE));
}
