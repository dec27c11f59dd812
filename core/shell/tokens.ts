// Cuts a line into words and operators. Lines are often pasted from handouts, so a byte order mark,
// no-break spaces and curly quotes count as what they look like, and a prompt before a line is passed over.

import { MAX_WORDS } from "./limits.ts";

const OPERATORS = ["&&", "||", ">>", "&", "|", ">", "<", ";", "\n"] as const;
export type Operator = typeof OPERATORS[number];

export interface Word {
  text: string;
  /** Some of it was in quotes or escaped, so it is no flag. */
  quoted: boolean;
  /** If it has a bare `*`: the text between the stars. */
  pattern?: string[];
  /** The quote that was still open at the end of the line. */
  unclosed?: string;
}

export type Token = { start: number; end: number } & ({ operator: Operator } | { word: Word });

const CLOSERS: Record<string, string> = { '"': '"', "'": "'", "“": '”“"', "„": '“”"', "‘": "’'" };

/**
 * Marks that are also apostrophes, inches and commas. They quote only as a pair around whole words.
 * The same goes for a straight quote that is closed by a curly one alone.
 */
const PAIRED_MARKS =
  /(?:[’‚′'](?<single>[^\n’‘′']*(?:(?<=\p{L})’\p{L}[^\n’‘′']*)*)[’‘′']|[”″"](?<double>[^\n”“″"]*)[”“″"])(?![^\s&|<>;])/uy;

/** Those of a Unix shell, of our terminal and manual, and of the ThreadOS loader and shell, and a slide's bullet. */
const PROMPT =
  /[^\S\n]*(?:(?:(?:[\w.-]{1,64}(?:@\d+ |@[\w.-]{1,64}:[\w~/.-]{0,99})?)?\$|[%•]|shell\[\d+\]%)(?!\S)|-->)/y;

/** Inside a word, with the real closing mark still to come. */
const APOSTROPHE = /(?<=\p{L})’(?=\p{L}[^\n‘’]*’)/uy;

/** How slides and word processors end a line. */
const SOFT_BREAKS = "\v\f\u2028\u2029";

const BLANKS_AND_COMMENT = /(?:[^\S\n\v\f\u2028\u2029]|\u200b)*(?:#[^\n\v\f\u2028\u2029]*)?/y;
const PLAIN = /[^\s&|<>;*\\"'“„‘]+/y;
const SPECIAL = /[\s&|<>;*#"'“„‘]/;

/** It stops one token past the limit. */
export function tokenize(line: string): Token[] {
  const tokens: Token[] = [];
  let at = matchAt(PROMPT, { line, at: 0 }).length;
  while (
    tokens.length <= MAX_WORDS && (at += matchAt(BLANKS_AND_COMMENT, { line, at }).length) < line.length
  ) {
    const start = at;
    const operator = SOFT_BREAKS.includes(line[at])
      ? "\n"
      : OPERATORS.find((operator) => line.startsWith(operator, at));
    const token = operator
      ? { start, end: at + operator.length, operator }
      : readPaired(line, start) ?? readWord(line, start);
    tokens.push(token);
    at = token.end + (operator === "\n" ? matchAt(PROMPT, { line, at: token.end }).length : 0);
  }
  return tokens;
}

function matchAt(pattern: RegExp, { line, at }: { line: string; at: number }): string {
  pattern.lastIndex = at;
  return pattern.exec(line)?.[0] ?? "";
}

function readPaired(line: string, start: number): Token | undefined {
  const opener = line[start];
  if (opener in CLOSERS && line.includes(opener, start + 1)) return undefined;
  PAIRED_MARKS.lastIndex = start;
  const { single, double } = PAIRED_MARKS.exec(line)?.groups ?? {};
  const text = single ?? double;
  return text === undefined
    ? undefined
    : { start, end: PAIRED_MARKS.lastIndex, word: { text, quoted: true } };
}

function readWord(line: string, start: number): Token {
  const word: Word = { text: "", quoted: false };
  const parts: string[] = [];
  let part = "";
  let at = start;
  while (at < line.length) {
    const char = line[at];
    if (char === "*") {
      parts.push(part);
      part = "";
      at++;
    } else if (char === "\\") {
      // It hides what is special to the shell. Before anything else it stays, for `write` and `grep`.
      const next = line[at + 1] ?? "";
      word.quoted = true;
      part += SPECIAL.test(next) ? next : char + next;
      at += 2;
    } else if (char in CLOSERS) {
      const { text, end } = readQuoted(line, at);
      if (end > line.length) word.unclosed = char;
      word.quoted = true;
      part += text;
      at = end;
    } else {
      const plain = matchAt(PLAIN, { line, at });
      if (plain === "") break;
      part += plain;
      at += plain.length;
    }
  }
  word.text = [...parts, part].join("*");
  if (parts.length > 0) word.pattern = [...parts, part];
  return { start, end: Math.min(at, line.length), word };
}

function readQuoted(line: string, start: number): { text: string; end: number } {
  const opener = line[start];
  let text = "";
  let at = start + 1;
  const isApostrophe = () => opener === "‘" && matchAt(APOSTROPHE, { line, at }) !== "";
  for (; at < line.length && (!CLOSERS[opener].includes(line[at]) || isApostrophe()); at++) {
    if (opener === '"' && line[at] === "\\" && line[at + 1] === '"') text += line[++at];
    else if (opener === '"' && line[at] === "\\" && line[at + 1] === "\\") text += line[at] + line[++at];
    else text += line[at];
  }
  return { text, end: at + 1 };
}

/** The text as one word that reads back as itself. */
export function toWord(text: string): string {
  if (!SPECIAL.test(text) && !/\\|^[’‚′”″\u200b]/.test(text)) return text;
  return `'${text.replaceAll("'", `'"'"'`)}'`;
}
