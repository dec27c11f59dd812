// grep on RE2, which never backtracks: its time is at most the pattern's size times the line's length.

import { RE2JS, RE2JSException } from "re2js";
import { SystemError } from "../../fs/errors.ts";
import { grouped, quote } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import { Status, UsageError } from "../errors.ts";
import { lines, NEWLINE, withoutNewline } from "../lines.ts";
import { flag, ignored, many, source, word } from "../params.ts";
import { bytesOf } from "../raw_text.ts";
import { sources } from "../sources.ts";
import type { Reservation } from "../terminal.ts";

/** A `$` with more behind it could never match as an anchor. It is what the shell has made of a typed `\$`. */
const DOLLAR_AS_TEXT = /\\.|\$(?=[\w({?#@*!])/gs;

const MAX_PATTERN_LENGTH = 256;
const MAX_PROGRAM_SIZE = 2000;
const MAX_WIDE_RANGES = 4;
const BYTES_PER_STEP = 500;

/** A match cannot pause for other users, so that product is bounded too. */
const MAX_STEPS = 1_000_000;

/** In the grep of Unix these are operators, and here they are the characters themselves. */
const BASIC_OPERATOR = /\\[|(){}+?]/;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export const grep: Command = command({
  name: "grep",
  summary: "print the lines that match a regular expression",
  details: "The syntax is RE2's, much like that of grep -E, without back-references.",
  params: {
    ignoreCase: flag("-i", "ignore case"),
    invert: flag("-v", "the lines that do not match"),
    numbered: flag("-n", "with line numbers"),
    countOnly: flag("-c", "only count them"),
    quiet: flag("-q", "print nothing, and only set the status"),
    fixed: flag("-F", "PATTERN is plain text"),
    extended: flag("-E", "PATTERN is a regular expression, as it is without -F"),
    ...ignored("-a", "--color", "--color=auto"),
    pattern: word("PATTERN"),
    names: many(source(), 0),
  },
  isBuffered: true,
  async *run({ pattern, names, invert, numbered, countOnly, quiet, ...options }, invocation) {
    const matches = compile(decoder.decode(bytesOf(pattern)), { ...options, memory: invocation.reserve() });
    const memory = invocation.reserve();
    let hasFound = false;
    for await (const { name, bytes } of sources(names, invocation)) {
      const label = names.length > 1 ? `${name}:` : "";
      let [number, found] = [0, 0];
      for await (const line of lines(bytes, memory)) {
        const isEnded = line.at(-1) === NEWLINE;
        number++;
        await invocation.shell.pace();
        if (matches(decoder.decode(withoutNewline(line))) === invert) continue;
        if (quiet) return void (invocation.status = Status.ok); // even after a missing file, as POSIX says
        found++;
        hasFound = true;
        if (!countOnly) yield* [numbered ? `${label}${number}:` : label, line, isEnded ? "" : "\n"];
      }
      if (countOnly && !quiet) yield `${label}${found}\n`;
    }
    if (hasFound) return;
    invocation.status = Status.failed;
    const [escaped] = pattern.match(BASIC_OPERATOR) ?? [];
    if (escaped && !(quiet || invert || options.fixed || options.extended)) {
      await invocation.warn(
        `nothing matches; the syntax is that of grep -E, so write ${
          escaped[1]
        } for the operator, not ${escaped}`,
      );
    }
  },
});

function compile(
  pattern: string,
  { fixed, ignoreCase, memory }: { fixed: boolean; ignoreCase: boolean; memory: Reservation },
): (line: string) => boolean {
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw new UsageError(`the pattern has ${pattern.length} characters; the limit is ${MAX_PATTERN_LENGTH}`);
  }
  if (fixed || !/[\\^$.|?*+()[\]{}]/.test(pattern)) {
    const fold = (text: string) => ignoreCase ? text.toLowerCase() : text;
    return (line) => fold(line).includes(fold(pattern));
  }
  requireCheapToCompile(pattern, ignoreCase);
  const expression = parse(
    pattern.replace(DOLLAR_AS_TEXT, (found) => found === "$" ? "\\$" : found),
    ignoreCase ? RE2JS.CASE_INSENSITIVE : 0,
  );
  const size = expression.programSize();
  if (size > MAX_PROGRAM_SIZE) {
    throw new UsageError(
      `the pattern repeats too much: ${grouped(size)} steps; the limit is ${grouped(MAX_PROGRAM_SIZE)}`,
    );
  }
  memory.resize(bytesHeldBy(expression));
  return (line) => {
    if (line.length * size <= MAX_STEPS) {
      const isMatch = expression.test(line);
      memory.resize(bytesHeldBy(expression));
      return isMatch;
    }
    const most = grouped(Math.floor(MAX_STEPS / size));
    throw new SystemError(
      "E2BIG",
      `a line has ${grouped(line.length)} characters; the limit for this pattern is ${most}`,
    );
  };
}

/** RE2 builds an automaton as it matches, which can grow to 8 MiB. */
function bytesHeldBy(expression: RE2JS): number {
  const automaton = expression.re2().lazyDFA;
  return expression.programSize() * BYTES_PER_STEP + (automaton ? automaton.maxMem - automaton.memBudget : 0);
}

/** RE2 unrolls each repeat, and folds the case of a range letter by letter, before its size can be asked. */
function requireCheapToCompile(pattern: string, ignoreCase: boolean): void {
  const copies = [...pattern.matchAll(/(\d+),?\}/g)].reduce(
    (product, [, count]) => product * (+count || 1),
    1,
  );
  if (pattern.length * Math.min(copies, 1000) > 8 * MAX_PROGRAM_SIZE) {
    throw new UsageError(`the pattern repeats too much; the limit is ${grouped(MAX_PROGRAM_SIZE)} steps`);
  }
  const wideRanges = pattern.match(/-(\P{ASCII}|\\x)/gu)?.length ?? 0;
  if (wideRanges > MAX_WIDE_RANGES && (ignoreCase || pattern.includes("(?"))) {
    throw new UsageError(`where case is ignored, the limit is ${MAX_WIDE_RANGES} ranges beyond ASCII`);
  }
}

function parse(pattern: string, flags: number): RE2JS {
  try {
    return RE2JS.compile(pattern, flags);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    throw new UsageError(`${quote(pattern)} is no pattern (-F takes it as plain text): ${error.message}`);
  }
}
