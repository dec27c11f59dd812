// A command is declared once. Its usage, its argument checks and its completion all come from its parameters.

import { flagSpellings } from "../text/lookalikes.ts";
import { quote } from "../text/mod.ts";
import type { Chunk } from "./context.ts";
import { didYouMean, UsageError } from "./errors.ts";
import type { Invocation } from "./invocation.ts";
import type { Field } from "./language/fields.ts";
import type { Param } from "./params.ts";

/** What a command prints: all at once, or piece by piece as the next command in the pipe asks for it. */
export type Printed = Chunk | void | Promise<Chunk | void> | AsyncIterable<Chunk>;

type Params = Record<string, Param<unknown>>;
type Args<P extends Params> = { [Key in keyof P]: ReturnType<P[Key]["parse"]> };

export interface Command<P extends Params = Params> {
  /** One word, or two for a subcommand. */
  name: string;
  summary: string;
  details?: string;
  params: P;
  /** It stands for one of the eight calls, so it prints -1 when it fails. */
  isSystemCall?: boolean;
  /** Its last argument is the rest of its pipeline, pipes and redirections included. */
  takesPipeline?: boolean;
  /** It changes the shell itself. As in sh, an error in it ends a program. */
  isSpecial?: boolean;
  /** In a program only its first word can be a flag, and only if it matches this. */
  flagInProgram?: RegExp;
  /** It shows the kernel's tables or the disk, and not by way of system calls. */
  looksAtKernel?: boolean;
  /** It starts child threads or waits for them. */
  hasChildren?: boolean;
  /** It prints links, keys or marks, which go to its user's screen and nowhere else. */
  isPrivate?: boolean;
  run(args: Args<P>, invocation: Invocation): Printed;
}

export function command<P extends Params>(declaration: Command<P>): Command {
  return declaration as Command;
}

export function operandsOf(command: Command): Param<unknown>[] {
  return Object.values(command.params).filter((param) => !param.flag);
}

/** The flags that help and Tab show. */
export function flagsOf(command: Command): Param<unknown>[] {
  return shownParams(command).filter((param) => param.flag);
}

function shownParams(command: Command): Param<unknown>[] {
  return Object.values(command.params).filter((param) => !param.isHidden);
}

export function usage(command: Command): string {
  const words = shownParams(command).map(({ flag, label, least, most }) => {
    const word = [flag, label].filter(Boolean).join(" ") + (most > 1 ? "…" : "");
    return least === 0 ? `[${word}]` : word;
  });
  return [command.name, ...words].join(" ");
}

/** Checks the words behind a command's name, and turns them into its arguments. */
export function parseArguments(command: Command, words: readonly Field[]): Args<Params> {
  const { given, operands } = sortWords(command, words);
  const args: Args<Params> = {};
  for (const [key, param] of Object.entries(command.params)) {
    const texts = param.flag ? given.get(param) ?? [] : operands.splice(0, param.most);
    if (texts.length < param.least) {
      throw new UsageError(`${param.label} is missing; usage: ${usage(command)}`);
    }
    args[key] = param.parse(texts);
  }
  if (operands.length > 0) {
    throw new UsageError(`${quote(operands[0])} is one word too many; usage: ${usage(command)}`);
  }
  return args;
}

/** Tells the flags, with their values, from the operands. */
export function sortWords(
  command: Command,
  words: readonly Field[],
): { given: Map<Param<unknown>, string[]>; operands: string[] } {
  const params = Object.values(command.params);
  const flags = params.filter((param) => param.flag);
  const takesText = params.some((param) => param.isText);
  const given = new Map<Param<unknown>, string[]>();
  const operands: string[] = [];
  let flagsEnded = false;
  for (let i = 0; i < words.length; i++) {
    if (flagsEnded || words[i].quoted || /^\w/.test(words[i].text)) {
      operands.push(words[i].text);
      flagsEnded ||= takesText;
      continue;
    }
    const spellings = flagSpellings(words[i].text);
    const text = spellings.find((spelling) => matchFlags(flags, spelling).length > 0) ?? spellings[0];
    const found = matchFlags(flags, text);
    for (const { flag, attached } of found) {
      const value = flag.label ? attached || words[++i]?.text : "";
      if (value === undefined) throw new UsageError(`${flag.label} is missing after ${flag.flag}`);
      given.set(flag, [value]);
    }
    if (found.length > 0) continue;
    if (!takesText && text === "--") flagsEnded = true;
    else if (!takesText && /^--?[a-z]/i.test(text)) {
      const hint = didYouMean(
        text,
        flagsOf(command).map(({ flag }) => flag!).filter((flag) => flag.length > 2),
      );
      throw new UsageError(`there is no flag ${quote(text)}${hint || `; usage: ${usage(command)}`}`);
    } else {
      operands.push(words[i].text);
      flagsEnded ||= takesText;
    }
  }
  return { given, operands };
}

/** Reads `--force`, `-n5`, `-in`, and `-5` for `-n 5`. Empty unless the whole word is understood. */
function matchFlags(flags: Param<unknown>[], text: string): { flag: Param<unknown>; attached?: string }[] {
  const named = (name: string) => flags.find(({ flag }) => flag === name);
  if (!text.startsWith("-")) return [];
  if (named(text)) return [{ flag: named(text)! }];
  if (/^-\d+$/.test(text) && named("-n")?.label) return [{ flag: named("-n")!, attached: text.slice(1) }];
  const found = [];
  for (let at = 1; at < text.length; at++) {
    const flag = named(`-${text[at]}`);
    if (!flag) return [];
    found.push({ flag, attached: flag.label ? text.slice(at + 1) : undefined });
    if (flag.label) break;
  }
  return found;
}
