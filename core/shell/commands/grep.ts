// grep, with the flags and the statuses of POSIX.

import { SystemError } from "../../fs/errors.ts";
import { type Command, command } from "../command.ts";
import type { Chunk } from "../context.ts";
import { UsageError } from "../errors.ts";
import { isOrdinary } from "../language/failures.ts";
import { lines, NEWLINE, withoutNewline } from "../lines.ts";
import { flag, ignored, many, optional, source, word } from "../params.ts";
import { bytesOf, textOf } from "../raw_text.ts";
import { isBadName } from "../sources.ts";
import { lineMatcher } from "./line_matcher.ts";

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
  async *run({ patterns, first, rest, ...options }, invocation) {
    const { inverts, isNumbered, isUnlabelled, counts, lists, isQuiet, isSilent } = options;
    const names = first === undefined ? [] : [first, ...rest];
    const pattern = patterns.length > 0 ? patterns.join("\n") : names.shift();
    if (pattern === undefined) throw new UsageError("PATTERN is missing; usage: grep PATTERN [NAME…]");
    const matcher = lineMatcher(textOf(bytesOf(pattern)), options, invocation.reserve());
    const memory = invocation.reserve();
    let [hasFound, hasTrouble] = [false, false];

    async function* search(name: string): AsyncGenerator<Chunk> {
      const shownName = name === "-" ? "(standard input)" : name;
      const label = names.length > 1 && !isUnlabelled ? `${shownName}:` : "";
      let [number, found] = [0, 0];
      for await (const line of lines(invocation.input(source().parse([name])), memory)) {
        number++;
        await invocation.shell.pace();
        const text = textOf(withoutNewline(line));
        if (matcher.matches(text) === inverts) continue;
        hasFound = true;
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

    for (const name of names.length > 0 ? names : ["-"]) {
      await invocation.shell.pace();
      try {
        yield* search(name);
      } catch (error) {
        if (!(error instanceof SystemError && isOrdinary(error))) throw error;
        if (!(isSilent && isBadName(error))) await invocation.complain(error);
        hasTrouble = true;
      }
      // Even after a missing file, as POSIX says.
      if (isQuiet && hasFound) return void (invocation.status = GrepStatus.found);
    }
    invocation.status = GrepStatus[hasTrouble ? "trouble" : hasFound ? "found" : "none"];
  },
});
