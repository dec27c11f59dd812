// The last two steps of expansion: a word is split into fields, and a field that is a pattern becomes file names.

import { MAX_NAME_CHARS, normalized } from "../../fs/names.ts";
import { LimitError, overLimit } from "../errors.ts";
import { listedName } from "../io.ts";
import { MAX_TEXT, MAX_WORDS } from "../limits.ts";
import { Pattern, type PatternPiece } from "./patterns.ts";

/** A word as a command gets it. */
export interface Field {
  text: string;
  /** It is no flag: a pattern has found it, or it is data that at most looks like one. */
  quoted: boolean;
}

/** A stretch of a word whose expansions are done. */
export interface Expanded extends PatternPiece {
  /** `written` stood there as it is, and a `gap` lies between two arguments of `$@`. */
  source: "written" | "expansion" | "gap";
}

const MOST_SEPARATORS = 128;
const LONGEST_FILE_PATTERN = 8 * MAX_NAME_CHARS;

export function tooManyWords(): LimitError {
  return overLimit("the command has too many words", MAX_WORDS);
}

/** Splits what expansions gave outside of quotes, at the characters of IFS. */
export function split(pieces: Expanded[], ifs: string): Expanded[][] {
  const fields: Expanded[][] = [];
  let field: Expanded[] = [];
  /** Blanks have just ended a field, so a `:` of IFS makes no empty one. */
  let followsBlanks = false;
  const separators = ifs.slice(0, MOST_SEPARATORS);
  const endField = () => {
    if (fields.push(field) > MAX_WORDS) throw tooManyWords();
    field = [];
  };

  for (const piece of pieces) {
    const { text, quoted, source } = piece;
    if (source === "gap") {
      followsBlanks = field.length > 0;
      if (field.length > 0) endField();
    } else if (quoted || source === "written") field.push(piece);
    else {
      let [start, at] = [0, 0];
      for (const char of text) {
        at += char.length;
        if (!separators.includes(char)) continue;
        if (at - char.length > start) {
          field.push({ text: text.slice(start, at - char.length), quoted, source });
        }
        start = at;
        const isBlank = " \t\n".includes(char);
        const hadField = field.length > 0;
        if (hadField || !(isBlank || followsBlanks)) endField();
        followsBlanks = isBlank && (hadField || followsBlanks);
      }
      if (start < text.length) field.push({ text: text.slice(start), quoted, source });
    }
  }
  if (field.length > 0) endField();
  return fields;
}

/** A pasted dash may begin a flag only where it was written bare, and not in quotes or in a value. */
export function fieldOf(pieces: Expanded[]): Field {
  const text = joined(pieces);
  const isBare = pieces[0]?.source === "written" && !pieces[0].quoted;
  return { text, quoted: !isBare && !text.startsWith("-") };
}

export function joined(pieces: PatternPiece[]): string {
  const length = pieces.reduce((sum, { text }) => sum + text.length, 0);
  if (length > MAX_TEXT) throw overLimit("a word or a variable would be too long", MAX_TEXT, "characters");
  return pieces.length === 1 ? pieces[0].text : pieces.map(({ text }) => text).join("");
}

/** What tells the names that a field matches, if it is a pattern. */
export function fileMatcher(
  field: PatternPiece[],
): ((name: string) => boolean) | undefined {
  if (!field.some(({ text, quoted }) => !quoted && /[*?\]]/.test(text))) return undefined;
  const whole = joined(field);
  if (whole.length > LONGEST_FILE_PATTERN || whole === "]") return undefined;
  const pieces = field.map(({ text, quoted }, i) => ({
    text: normalized(i === 0 ? listedName(text) : text),
    quoted,
  }));
  const pattern = new Pattern(pieces);
  const findsHidden = joined(pieces).startsWith(".");
  return pattern.hasWildcard
    ? (name) => (findsHidden || !name.startsWith(".")) && pattern.matches(name)
    : undefined;
}
