// Patterns with `*`, `?` and `[…]`, for file names, `case` and `${x%…}`. All the ways to match are followed at
// once, so nothing is tried twice.

import { overLimit } from "../errors.ts";
import { MAX_PATTERN_LENGTH, MAX_PATTERN_STEPS } from "../limits.ts";

/** A stretch of a pattern. What is quoted stands for itself. */
export interface PatternPiece {
  text: string;
  quoted: boolean;
}

const STAR = Symbol("*");
const ANY = Symbol("?");

interface CharacterSet {
  isNegated: boolean;
  members: ((char: string) => boolean)[];
}

type Item = string | typeof STAR | typeof ANY | CharacterSet;

export const CLASSES: ReadonlyMap<string, RegExp> = new Map(Object.entries({
  alnum: /[A-Za-z\d]/,
  alpha: /[A-Za-z]/,
  blank: /[ \t]/,
  cntrl: /\p{Cc}/u,
  digit: /\d/,
  graph: /[!-~]/,
  lower: /[a-z]/,
  print: /[ -~]/,
  punct: /[!-/:-@[-`{-~]/,
  space: /[ \t-\r]/,
  upper: /[A-Z]/,
  xdigit: /[\dA-Fa-f]/,
}));

export class Pattern {
  /** Its text, if it has no mark that could be a wildcard. Only such a pattern may be long. */
  readonly #literal: string | undefined;
  readonly #items: Item[] = [];

  /** With `onlyStars`, `?`, `[` and `\` stand for themselves. */
  constructor(pieces: PatternPiece[], { onlyStars = false }: { onlyStars?: boolean } = {}) {
    const text = pieces.map(({ text }) => text).join("");
    if (!pieces.some(({ text, quoted }) => !quoted && /[*?[\\]/.test(text))) this.#literal = text;
    else if (text.length > MAX_PATTERN_LENGTH) {
      throw overLimit("the pattern is too long", MAX_PATTERN_LENGTH, "characters");
    } else this.#items = itemsOf(charactersOf(pieces, onlyStars));
  }

  get hasWildcard(): boolean {
    return this.#items.some((item) => typeof item !== "string");
  }

  matches(text: string): boolean {
    if (this.#literal !== undefined) return text === this.#literal;
    const chars = [...text];
    return matchLength(this.#items, chars, { longest: true }) === chars.length;
  }

  /** The text without the start, or the end, that matches. */
  cutFrom(text: string, { atEnd, longest }: { atEnd: boolean; longest: boolean }): string {
    const literal = this.#literal;
    if (literal !== undefined && atEnd) {
      return text.endsWith(literal) ? text.slice(0, text.length - literal.length) : text;
    }
    if (literal !== undefined) return text.startsWith(literal) ? text.slice(literal.length) : text;
    const chars = [...text];
    if (!atEnd) return chars.slice(matchLength(this.#items, chars, { longest }) ?? 0).join("");
    const length = matchLength(this.#items.toReversed(), chars.toReversed(), { longest }) ?? 0;
    return chars.slice(0, chars.length - length).join("");
  }
}

/** How many of the first characters match all the items. */
function matchLength(items: Item[], chars: string[], { longest }: { longest: boolean }): number | undefined {
  /** The items that could take the next character, in order. */
  let places: number[] = [];
  const reach = (place: number) => {
    // Whatever an earlier item could still match, this star can too.
    if (items[place] === STAR) places = [place, place + 1];
    else places.push(place);
  };
  reach(0);
  let found: number | undefined;
  for (let length = 0, steps = 0; places.length > 0; length++) {
    if (places.at(-1) === items.length) found = length;
    if (length === chars.length || (found !== undefined && !longest)) break;
    const before = places;
    places = [];
    for (const place of before) {
      const item = items[place];
      if (item === STAR) reach(place);
      else if (item !== undefined && accepts(item, chars[length])) reach(place + 1);
      steps += typeof item === "object" ? item.members.length : 1;
    }
    if (steps > MAX_PATTERN_STEPS) {
      throw overLimit("the pattern is too hard to match", MAX_PATTERN_STEPS, "steps");
    }
  }
  return found;
}

function accepts(item: Exclude<Item, typeof STAR>, char: string): boolean {
  if (typeof item === "object") return item.members.some((has) => has(char)) !== item.isNegated;
  return item === ANY || item === char;
}

/** The pattern's characters. One that stands for itself has a backslash before it. */
function charactersOf(pieces: PatternPiece[], onlyStars: boolean): string[] {
  return pieces.flatMap(({ text, quoted }) => {
    if (!quoted && !onlyStars) return text.match(/\\?[^]/gu) ?? [];
    return [...text].map((char) => char === "*" && !quoted ? char : `\\${char}`);
  });
}

function plain(char: string): string {
  return char.length > 1 && char.startsWith("\\") ? char.slice(1) : char;
}

function itemsOf(chars: string[]): Item[] {
  const items: Item[] = [];
  const lastBracket = chars.lastIndexOf("]");
  for (let at = 0; at < chars.length; at++) {
    const char = chars[at];
    const opensSet = char === "[" && lastBracket > at + (chars[at + 1] === "!" ? 2 : 1);
    if (opensSet) {
      const { set, end } = readSet(chars, { start: at + 1, lastBracket });
      items.push(set);
      at = end;
    } else if (char !== "*") items.push(char === "?" ? ANY : plain(char));
    else if (items.at(-1) !== STAR) items.push(STAR);
  }
  return items;
}

/** A `]` that comes first is a member. */
function readSet(
  chars: string[],
  { start, lastBracket }: { start: number; lastBracket: number },
): { set: CharacterSet; end: number } {
  const set: CharacterSet = { isNegated: chars[start] === "!", members: [] };
  let at = start + Number(set.isNegated);
  do {
    const [name, key] = chars[at] === "[" && /^\[:(\w+):\]/.exec(chars.slice(at, at + 10).join("")) || [];
    const named = name && at + name.length <= lastBracket ? CLASSES.get(key!) : undefined;
    const isRange = !named && chars[at + 1] === "-" && chars[at + 2] !== "]";
    const [low, high] = [plain(chars[at]), plain(chars[isRange ? at + 2 : at])];
    set.members.push(named ? (char) => named.test(char) : (char) => low <= char && char <= high);
    at += named ? name!.length : isRange ? 3 : 1;
  } while (chars[at] !== "]");
  return { set, end: at };
}
