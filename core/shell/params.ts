// The kinds of parameter that commands are declared with.

import { RULE_SETS, type RuleSet } from "../fs/modes.ts";
import { fileName } from "../fs/names.ts";
import { isDevice } from "../kernel/channels.ts";
import { plainWord } from "../text/lookalikes.ts";
import { grouped, quote } from "../text/mod.ts";
import type { ShellContext } from "./context.ts";
import { didYouMean, UsageError } from "./errors.ts";
import { STANDARD_NAMES, withoutDirectory } from "./io.ts";
import type { Scope } from "./language/scope.ts";

export interface Param<T> {
  /** Such as NAME. Empty for a flag without a value. */
  label: string;
  flag?: string;
  /** Another name for the flag, such as `-f`. */
  short?: string;
  help?: string;
  /** How many words it takes. */
  least: number;
  most: number;
  /** Free text: from its first word on, nothing is a flag. */
  isText?: boolean;
  /** It is accepted, but usage, help and Tab leave it out. */
  isHidden?: boolean;
  /** With this flag, a command that runs another takes plain words. */
  runsNothing?: boolean;
  parse(texts: string[]): T;
  complete?(shell: ShellContext): string[];
}

export function one<T>(label: string, parse: (text: string) => T): Param<T> {
  return { label, least: 1, most: 1, parse: ([text]) => parse(text) };
}

export function optional<T>(param: Param<T>): Param<T | undefined> {
  return { ...param, least: 0, parse: (texts) => texts.length > 0 ? param.parse(texts) : undefined };
}

export function many<T>(param: Param<T>, least = 1): Param<T[]> {
  return { ...param, least, most: Infinity, parse: (texts) => texts.map((text) => param.parse([text])) };
}

export function flag(flag: string, help: string): Param<boolean> {
  return { label: "", flag, help, least: 0, most: 1, parse: (texts) => texts.length > 0 };
}

export function option<T>(flag: string, value: Param<T> & { help: string }): Param<T | undefined> {
  return { ...optional(value), flag };
}

export function short<T>(name: string, flag: Param<T>): Param<T> {
  return { ...flag, short: name };
}

export function hidden<T>(param: Param<T>): Param<T> {
  return { ...param, isHidden: true };
}

/** Flags that people type from habit, and that change nothing here. Spread them into a command's parameters. */
export function ignored(...flags: string[]): Record<`-${string}`, Param<boolean>> {
  return Object.fromEntries(flags.map((name) => [name, hidden(flag(name, ""))]));
}

export function word(label: string): Param<string> {
  return one(label, (text) => text);
}

export function integer(label: string): Param<number> {
  return one(label, (text) => {
    const digits = plainWord(text);
    if (/^[+-]?\d{1,300}$/.test(digits)) return Number(digits);
    throw new UsageError(`${label} is a whole number, not ${quote(text)}`);
  });
}

export function count(label: string): Param<number> {
  return one(label, (text) => {
    if (/^\d{1,300}$/.test(plainWord(text))) return Number(plainWord(text));
    throw new UsageError(`${label} is a whole number from 0 up, not ${quote(text)}`);
  });
}

export function numberIn(flag: string, text: string, [least, most]: [number, number]): number {
  const number = /^\d+$/.test(plainWord(text)) ? Number(plainWord(text)) : NaN;
  if (number >= least && number <= most) return number;
  throw new UsageError(`${flag} is a whole number from ${least} to ${grouped(most)}, not ${quote(text)}`);
}

export function numberOption(flag: string, range: [number, number], help: string): Param<number | undefined> {
  return option(flag, { ...one("N", (text) => numberIn(flag, text, range)), help });
}

export function wordOption(flag: string, label: string, help: string): Param<string | undefined> {
  return option(flag, { ...word(label), help });
}

const UNITS: Record<string, number> = { "": 1, b: 512, k: 2 ** 10, m: 2 ** 20, kb: 1e3, mb: 1e6 };

/** A count that may have a unit, as in GNU's head and tail: 1K and 1KiB are 1,024, 1KB is 1,000 and 1b is 512. */
export function size(label: string): Param<number> {
  return one(label, (text) => {
    const [, digits, unit] = plainWord(text).toLowerCase().match(/^(\d{1,300})([km]?b?|[km]ib)$/) ?? [];
    if (digits) return Number(digits) * UNITS[unit.replace("ib", "")];
    throw new UsageError(`${label} is a whole number from 0 up, such as 512 or 1K, not ${quote(text)}`);
  });
}

export function choice<const T extends string>(choices: readonly T[]): Param<T> {
  const parse = (text: string) => {
    const chosen = choices.find((choice) => choice.toLowerCase() === plainWord(text).toLowerCase());
    if (chosen) return chosen;
    throw new UsageError(`${quote(text)} is not one of ${choices.join(", ")}${didYouMean(text, choices)}`);
  };
  return { ...one(choices.join("|"), parse), complete: () => [...choices] };
}

export function file(label = "NAME"): Param<string> {
  return { ...one(label, (path) => fileName(withoutDirectory(path))), complete: ({ view }) => view.names() };
}

/** A file, a device, or `-` for the standard input. The file with that name keeps a slash. */
export function source(label = "NAME"): Param<string> {
  return {
    ...file(label),
    parse([text]) {
      if (isDevice(text) || text === STANDARD_NAMES[0] || text === "-") return text;
      const name = file().parse([text]);
      return name === "-" ? "/-" : name;
    },
  };
}

export const descriptor: Param<number> = {
  ...integer("FD"),
  complete: ({ view }) => view.slots().filter(({ id }) => id > 0).map(({ fd }) => String(fd)),
};

/** A tid, or `%2` for the second job. A user is shown each job by its tid, so `%17` may be that too. */
export const threadOrJob: Param<(scope: Scope) => number> = {
  ...one("TID", (text) => {
    const number = integer("TID").parse([text.replace(/^%/, "")]);
    if (!text.startsWith("%")) return () => number;
    return ({ jobs }: Scope) =>
      [...jobs].findLast(([, job]) => job.number === number)?.[0] ?? (jobs.has(number) ? number : -1);
  }),
  complete: ({ view }) => view.children().map(String),
};

export function rulesOption(help: string): Param<RuleSet | undefined> {
  return option("--rules", { ...choice(RULE_SETS), help });
}

export const yes: Param<boolean> = flag("-y", "do not ask first");

/** For a command that replaces the disk without asking, so that a script may say -y to all of them alike. */
export const ignoredYes: Param<boolean> = flag("-y", "makes no difference, since nothing is asked");

/** All the remaining words, joined with one space. */
export function text(label: string): Param<string> {
  return { label, least: 1, most: Infinity, isText: true, parse: (texts) => texts.join(" ") };
}

/** All the remaining words, each by itself. None of them is a flag. */
export function words(label: string): Param<string[]> {
  return { label, least: 0, most: Infinity, isText: true, parse: (texts) => texts };
}
