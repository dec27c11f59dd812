// A subcommand is declared once. Its help and its argument checks come from that.

import { parseArgs } from "node:util";
import { Sharing } from "../../core/inspect/views.ts";
import { didYouMean, UsageError } from "../../core/shell/errors.ts";
import { flagSpellings } from "../../core/text/lookalikes.ts";
import { grouped, quote, table, toBytes } from "../../core/text/mod.ts";

export interface Flag {
  /** What its value is called. Without one it is a switch. */
  value?: string;
  short?: string;
  help: string;
}

export interface Arguments {
  operands: string[];
  /** A switch that is given has the value "". */
  flags: Record<string, string | undefined>;
}

export interface Subcommand {
  name: string;
  summary: string;
  /** Such as `IMAGE`, `[FILE]` for one that may be left out, or `IMAGE...` for one or more. */
  operands: string[];
  flags?: Record<string, Flag>;
  /** The exit status for a failure, if it is not 1. */
  failureStatus?: number;
  /** Returns the exit status, or nothing for 0. */
  run(args: Arguments): Promise<number | void>;
}

export function helpOf({ name, summary, operands, flags = {} }: Subcommand): string {
  const rows = Object.entries(flags).map(([long, { value = "", short, help }]) => {
    return [`  ${short ? `-${short}, ` : ""}--${long} ${value}`, help];
  });
  const usage = ["threados", name, ...operands, ...rows.length > 0 ? ["[flags]"] : []].join(" ");
  return `${usage}\n  ${summary}\n${rows.length > 0 ? "\n" : ""}${table(rows)}`;
}

export function readArguments({ name, operands, flags = {} }: Subcommand, args: string[]): Arguments {
  const options = Object.fromEntries(
    Object.entries(flags).map(([long, { value, short }]) => {
      return [long, { type: value ? "string" as const : "boolean" as const, ...short && { short } }];
    }),
  );
  const known = Object.entries(flags).flatMap(([long, { short }]) => [`--${long}`, `-${short}`]);
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const asFlag = (word: string) => flagSpellings(word).find((spelling) => known.includes(spelling)) ?? word;
  const { tokens, positionals } = parseArgs({
    args: args.map((word, index) => index < end ? asFlag(word) : word),
    options,
    strict: false,
    allowPositionals: true,
    tokens: true,
  });
  const given: Arguments["flags"] = {};
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const flag = Object.hasOwn(flags, token.name) ? flags[token.name] : undefined;
    const hint = didYouMean(token.rawName, Object.keys(flags).map((long) => `--${long}`));
    if (!flag) {
      throw new UsageError(
        `there is no flag ${quote(token.rawName)}${hint || `; see threados ${name} --help`}`,
      );
    }
    const isMissing = !token.value || (!token.inlineValue && token.value.startsWith("--"));
    if (flag.value && isMissing) throw new UsageError(`${flag.value} is missing after ${token.rawName}`);
    if (!flag.value && token.value !== undefined) throw new UsageError(`${token.rawName} takes no value`);
    given[token.name] = token.value ?? "";
  }

  const usage = `usage: threados ${[name, ...operands].join(" ")} (--help lists its flags)`;
  const missing = operands[positionals.length];
  if (missing && !missing.startsWith("[")) {
    throw new UsageError(`${missing.replace("...", "")} is missing; ${usage}`);
  }
  if (positionals.length > operands.length && !operands.at(-1)?.endsWith("...")) {
    throw new UsageError(`${quote(positionals[operands.length])} is one word too many; ${usage}`);
  }
  return { operands: positionals, flags: given };
}

/** A flag's value as a whole number in a range. Undefined if the flag is not given. */
export function numberFlag(
  { flags }: Arguments,
  [name, least, most]: [string, number, number],
): number | undefined {
  const text = flags[name];
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new UsageError(`--${name} is a whole number from ${least} to ${grouped(most)}, not ${quote(text)}`);
}

export function sharingFlag({ flags: { sharing } }: Arguments): Sharing | undefined {
  const rule = Sharing.options.find((rule) => rule === sharing);
  if (sharing && !rule) throw new UsageError(`--sharing is unix or exclusive, not ${quote(sharing)}`);
  return rule;
}

/** Writes all of it at once, so that nothing is lost when the program exits. */
export function print(
  data: string | Uint8Array,
  stream: { writeSync(bytes: Uint8Array): number } = Deno.stdout,
): void {
  const bytes = toBytes(data);
  try {
    for (let at = 0; at < bytes.length;) at += stream.writeSync(bytes.subarray(at));
  } catch (error) {
    // A reader such as `head` has had enough.
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}
