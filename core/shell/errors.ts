// The shell's own expected failures. Those of the kernel are SystemErrors.

import { distance } from "fastest-levenshtein";
import { NoSuchFile, SystemError } from "../fs/errors.ts";
import { BROKEN_PIPE } from "../kernel/thread_table.ts";
import { plainWord } from "../text/lookalikes.ts";
import { grouped } from "../text/mod.ts";

export const Status = {
  ok: 0,
  failed: 1,
  usage: 2,
  notFound: 127,
  interrupted: 130,
} as const;

/** The line, or a command's arguments, make no sense. Nothing has been done. */
export class UsageError extends Error {
  constructor(message: string, readonly status: number = Status.usage) {
    super(message);
  }
}

/** A program has run away. All of it ends, and not only the command that met the limit. */
export class LimitError extends SystemError {
  constructor(message: string) {
    super("E2BIG", message);
  }
}

/** Such as `the pattern is too long; the limit is 1,024 characters`. */
export function overLimit(what: string, most: number, unit = ""): LimitError {
  return new LimitError(`${what}; the limit is ${grouped(most)} ${unit}`.trimEnd());
}

/**
 * It is thrown, and caught by whatever it ends:
 * - `break` and `continue` by a loop, and `return` by a function;
 * - `exit` by a program, a subshell or the user's own thread;
 * - `abort`, after an error that a program cannot go on from, like `exit`, but it ends only the user's line;
 * - `stop`, after Ctrl-C or at a limit, also ends all the programs and subshells around it.
 */
export class Jump {
  constructor(
    readonly kind: "break" | "continue" | "return" | "exit" | "abort" | "stop",
    readonly status: number,
    readonly loops: number = 0,
  ) {}
}

/** Like SIGPIPE, it silently ends what was writing. */
export class BrokenPipe extends Jump {
  constructor() {
    super("abort", BROKEN_PIPE);
  }
}

/** For a file that `fileText` cannot read. */
export function notText(what: string): never {
  throw new UsageError(`${what} is not UTF-8 text; save it as plain text, with the encoding UTF-8`);
}

/** The cause of an error as its user reads it. `names` are those of the files. */
export function causeOf(error: SystemError | UsageError, names: () => string[]): string {
  if (error instanceof UsageError) return error.message;
  return `${error.message} (${error.code})${
    error instanceof NoSuchFile ? didYouMean(error.file, names()) : ""
  }`;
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
