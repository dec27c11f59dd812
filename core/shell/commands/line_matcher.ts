// Matches lines for grep with RE2, which never backtracks: its time is at most the pattern's size times the line's length.

import { RE2JS, RE2JSException } from "re2js";
import { SystemError } from "../../fs/errors.ts";
import { grouped } from "../../text/mod.ts";
import { UsageError } from "../errors.ts";
import type { Reservation } from "../terminal.ts";
import { badPattern, literal, translate } from "./posix_regex.ts";

const MAX_PATTERN_LENGTH = 256;
const MAX_PROGRAM_SIZE = 2000;
const MAX_WIDE_RANGES = 4;
const BYTES_PER_STEP = 500;

/** A match cannot pause for other users, so that product is bounded too. */
const MAX_STEPS = 1_000_000;

interface MatchOptions {
  isFixed: boolean;
  isExtended: boolean;
  ignoresCase: boolean;
  isWholeLine: boolean;
  isWholeWord: boolean;
  /** Only then is there `partsOf`. */
  wantsParts: boolean;
}

interface LineMatcher {
  matches(line: string): boolean;
  /** The matches from left to right, each as long as it can be. They may be empty. */
  partsOf?(line: string): Iterable<string>;
}

/** Each line of `patterns` is one, and any of them may match. */
export function lineMatcher(patterns: string, options: MatchOptions, memory: Reservation): LineMatcher {
  if (patterns.length > MAX_PATTERN_LENGTH) {
    throw new UsageError(`the pattern has ${patterns.length} characters; the limit is ${MAX_PATTERN_LENGTH}`);
  }
  const { isFixed, ignoresCase, isWholeLine, isWholeWord, wantsParts } = options;
  if ((isFixed || !/[\\^$.|?*+([{]/.test(patterns)) && !(isWholeLine || isWholeWord || wantsParts)) {
    const fold = (text: string) => ignoresCase ? text.toLowerCase() : text;
    const texts = fold(patterns).split("\n");
    return {
      matches(line) {
        const folded = fold(line);
        return texts.some((text) => folded.includes(text));
      },
    };
  }
  const expression = compile(patterns, options);
  memory.resize(bytesHeldBy(expression));
  return {
    matches(line) {
      requireShort(line, expression);
      const isMatch = expression.test(line);
      memory.resize(bytesHeldBy(expression));
      return isMatch;
    },
    partsOf: wantsParts ? (line) => partsOf(line, expression) : undefined,
  };
}

function* partsOf(line: string, expression: RE2JS): Generator<string> {
  const matcher = expression.matcher(line);
  for (let at = 0; at < line.length && matcher.find(at);) {
    yield matcher.group(1)!;
    at = Math.max(matcher.end(1), at + (line.codePointAt(at)! > 0xffff ? 2 : 1));
  }
}

/** With `wantsParts`, its one group is the part that matches. */
function compile(patterns: string, options: MatchOptions): RE2JS {
  const { isFixed, ignoresCase, isWholeLine, isWholeWord, wantsParts } = options;
  const any = patterns.split("\n").map((one) => isFixed ? literal(one) : translate(one, options)).join("|");
  requireCheapToCompile(any, patterns.length, options);
  const part = wantsParts ? `(${any})` : `(?:${any})`;
  const source = isWholeLine ? `^${part}$` : isWholeWord ? `(?:^|\\W)${part}(?:\\W|$)` : part;
  try {
    const flags = (ignoresCase ? RE2JS.CASE_INSENSITIVE : 0) | (wantsParts ? RE2JS.LONGEST_MATCH : 0);
    const expression = RE2JS.compile(source, flags);
    if (expression.programSize() <= MAX_PROGRAM_SIZE) return expression;
    const size = grouped(expression.programSize());
    throw new UsageError(
      `the pattern repeats too much: ${size} steps; the limit is ${grouped(MAX_PROGRAM_SIZE)}`,
    );
  } catch (error) {
    throw error instanceof RE2JSException ? badPattern(patterns, error.message) : error;
  }
}

function requireShort({ length }: string, expression: RE2JS): void {
  const most = Math.floor(MAX_STEPS / expression.programSize());
  if (length <= most) return;
  throw new SystemError(
    "E2BIG",
    `a line has ${grouped(length)} characters; the limit for this pattern is ${grouped(most)}`,
  );
}

/** RE2 builds an automaton as it matches, which can grow to 8 MiB. */
function bytesHeldBy(expression: RE2JS): number {
  const automaton = expression.re2().lazyDFA;
  return expression.programSize() * BYTES_PER_STEP + (automaton ? automaton.maxMem - automaton.memBudget : 0);
}

/** RE2 unrolls each repeat, and folds the case of a range letter by letter, before its size can be asked. */
function requireCheapToCompile(source: string, length: number, { ignoresCase }: MatchOptions): void {
  const counts = [...source.matchAll(/(\d+),?\}/g)].map(([, count]) => Number(count) || 1);
  const copies = counts.reduce((product, count) => product * count, 1);
  if (length * Math.min(copies, 1000) > 8 * MAX_PROGRAM_SIZE) {
    throw new UsageError(`the pattern repeats too much; the limit is ${grouped(MAX_PROGRAM_SIZE)} steps`);
  }
  const wideRanges = source.match(/-\P{ASCII}/gu)?.length ?? 0;
  if (wideRanges > MAX_WIDE_RANGES && ignoresCase) {
    throw new UsageError(`where case is ignored, the limit is ${MAX_WIDE_RANGES} ranges beyond ASCII`);
  }
}
