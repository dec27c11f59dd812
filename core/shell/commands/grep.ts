// grep, with the flags and the statuses of POSIX.

import { SystemError } from "../../fs/errors.ts";
import { type Command, command } from "../command.ts";
import type { Chunk } from "../context.ts";
import { UsageError } from "../errors.ts";
import type { Invocation } from "../invocation.ts";
import { isOrdinary } from "../language/failures.ts";
import { lines, NEWLINE, withoutNewline } from "../lines.ts";
import { flag, ignored, many, optional, source, word } from "../params.ts";
import { bytesOf, textOf } from "../raw_text.ts";
import { isBadName } from "../sources.ts";
import type { Reservation } from "../terminal.ts";
import { type LineMatcher, lineMatcher } from "./line_matcher.ts";

const GrepStatus = { found: 0, none: 1, trouble: 2 } as const;

export const grep: Command = command({
  name: "grep",
  summary: "print the lines that match a regular expression",
  details:
    "PATTERN is a basic expression, in which ( ) { } | + and ? are operators only behind a backslash. " +
    "There are no back-references.\nThe status is 0 if a line matches, 1 if none does, and 2 after an error.",
  params: {
    isExtended: flag("-E", "PATTERN is an extended expression, without those backslashes"),
    isFixed: flag("-F", "PATTERN is plain text"),
    ignoresCase: flag("-i", "ignore case"),
    inverts: flag("-v", "the lines that do not match"),
    isWholeWord: flag("-w", "match only whole words"),
    isWholeLine: flag("-x", "match only whole lines"),
    isNumbered: flag("-n", "with line numbers"),
    isUnlabelled: flag("-h", "without the files' names"),
    wantsParts: flag("-o", "print only the parts that match"),
    counts: flag("-c", "only count the lines"),
    lists: flag("-l", "only name the files that have one"),
    isQuiet: flag("-q", "print nothing, and only set the status"),
    isSilent: flag("-s", "say nothing of missing files"),
    patterns: {
      ...many(word("PATTERN"), 0),
      flag: "-e",
      help: "one of several patterns, or one that starts with -",
    },
    ...ignored("-a", "--color", "--color=auto"),
    first: optional(word("PATTERN")),
    // They are checked one by one, since a bad name is only a missing file.
    rest: many({ ...word("NAME"), complete: source().complete }, 0),
  },
  isBuffered: true,
  async *run({ patterns, first, rest, isUnlabelled, isSilent, ...options }, invocation) {
    const names = first === undefined ? [] : [first, ...rest];
    const pattern = patterns.length > 0 ? patterns.join("\n") : names.shift();
    if (pattern === undefined) throw new UsageError("PATTERN is missing; usage: grep PATTERN [NAME…]");
    const matcher = lineMatcher(textOf(bytesOf(pattern)), options, invocation.reserve());
    const search = new LineSearch(
      matcher,
      { ...options, isLabelled: names.length > 1 && !isUnlabelled },
      invocation,
    );
    let hasTrouble = false;
    for (const name of names.length > 0 ? names : ["-"]) {
      await invocation.shell.pace();
      try {
        yield* search.through(name);
      } catch (error) {
        if (!(error instanceof SystemError && isOrdinary(error))) throw error;
        if (!(isSilent && isBadName(error))) await invocation.complain(error);
        hasTrouble = true;
      }
      // Even after a missing file, as POSIX says.
      if (options.isQuiet && search.hasFound) return void (invocation.status = GrepStatus.found);
    }
    invocation.status = hasTrouble
      ? GrepStatus.trouble
      : search.hasFound
      ? GrepStatus.found
      : GrepStatus.none;
  },
});

type SearchOptions = Record<
  "inverts" | "isNumbered" | "isLabelled" | "counts" | "lists" | "isQuiet",
  boolean
>;

class LineSearch {
  hasFound = false;
  readonly #memory: Reservation;

  constructor(
    readonly matcher: LineMatcher,
    readonly options: SearchOptions,
    readonly invocation: Invocation,
  ) {
    this.#memory = invocation.reserve();
  }

  /** What is printed for one file. */
  async *through(name: string): AsyncGenerator<Chunk> {
    const { matcher, invocation, options: { inverts, isNumbered, isLabelled, counts, lists, isQuiet } } =
      this;
    const shownName = name === "-" ? "(standard input)" : name;
    const label = isLabelled ? `${shownName}:` : "";
    let [number, found] = [0, 0];
    for await (const line of lines(invocation.input(source().parse([name])), this.#memory)) {
      number++;
      await invocation.shell.pace();
      const text = textOf(withoutNewline(line));
      if (matcher.matches(text) === inverts) continue;
      this.hasFound = true;
      found++;
      if (isQuiet) return;
      if (lists) return yield `${shownName}\n`;
      if (counts) continue;
      const lead = isNumbered ? `${label}${number}:` : label;
      if (!matcher.partsOf) yield* [lead, line, line.at(-1) === NEWLINE ? "" : "\n"];
      for (const part of matcher.partsOf?.(text) ?? []) {
        if (part !== "") yield `${lead}${part}\n`;
        await invocation.shell.pace();
      }
    }
    if (counts && !lists && !isQuiet) yield `${label}${found}\n`;
  }
}
