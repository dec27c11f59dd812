// A command of the shell or of the command line is declared once. Its help, its argument checks and its completion
// all come from its parameters.

import { flagSpellings, plainWord } from "../text/lookalikes.ts";
import { quote } from "../text/mod.ts";
import { glossary, paragraph, type Term } from "../text/wrap.ts";
import type { Chunk } from "./context.ts";
import { didYouMean, UsageError } from "./errors.ts";
import type { Invocation } from "./invocation.ts";
import type { Field } from "./language/fields.ts";
import type { Param } from "./params.ts";

/** What a command prints: all at once, or piece by piece as the next command in the pipe asks for it. */
export type Printed = Chunk | void | Promise<Chunk | void> | AsyncIterable<Chunk>;

type Params = Record<string, Param<unknown>>;
type Args<P extends Params> = { [Key in keyof P]: ReturnType<P[Key]["parse"]> };

interface Signature<P extends Params = Params> {
  /** One word, or two as in `snapshot save`. */
  name: string;
  params: P;
  /** Only its first word can be a flag, and only if it matches this. */
  onlyFlag?: RegExp;
}

interface Declaration<P extends Params = Params> extends Signature<P> {
  summary: string;
  details?: string;
}

/** What people come to do, as `help` heads its lists. */
export const TASKS = [
  "Make the calls",
  "Look at files",
  "See the tables and blocks",
  "Run threads",
  "Learn",
] as const;

export interface Command<P extends Params = Params> extends Declaration<P> {
  /** A lesson needs it, so `help` lists it: under this task, and in this short form. */
  inHelp?: [task: typeof TASKS[number], form: string];
  /** It stands for one of the eight calls, so it prints -1 when it fails. */
  isSystemCall?: boolean;
  /** Its last argument is the rest of its pipeline, pipes and redirections included. */
  takesPipeline?: boolean;
  /** It changes the shell itself. As in sh, an error in it ends a program. */
  isSpecial?: boolean;
  /** In sh it is a part of the shell and no program. So a broken pipe ends its thread, and not only the command. */
  isBuiltIn?: boolean;
  /** It prints line by line. As C's stdio does, the shell makes one `write` of many of those. */
  isBuffered?: boolean;
  /** It shows the kernel's tables or the disk, and not by way of system calls. */
  looksAtKernel?: boolean;
  /** It prints links, keys or marks, which go to its user's screen and nowhere else. */
  isPrivate?: boolean;
  /** It is refused, and not listed, in a room that nobody else can enter. */
  needsOthers?: boolean;
  run(args: Args<P>, invocation: Invocation): Printed;
}

export function command<P extends Params>(declaration: Command<P>): Command {
  return declaration as Command;
}

/** What follows `threados` on the command line. */
export interface Subcommand<P extends Params = Params> extends Declaration<P> {
  /** The exit status for a failure, if it is not 1. */
  failureStatus?: number;
  /** Returns the text to print, or an exit status, or nothing for 0. */
  run(args: Args<P>): Promise<string | number | void>;
}

export function subcommand<P extends Params>(declaration: Subcommand<P>): Subcommand {
  return declaration as Subcommand;
}

export function operandsOf({ params }: Signature): Param<unknown>[] {
  return Object.values(params).filter((param) => !param.flag);
}

/** The flags that help and Tab show. */
export function flagsOf({ params }: Signature): Param<unknown>[] {
  return Object.values(params).filter((param) => param.flag && !param.isHidden);
}

export function usage({ name, params }: Signature, shown = Object.values(params)): string {
  const words = shown.filter(({ isHidden }) => !isHidden).map(({ flag, label, least, most }) => {
    const word = [flag, label].filter(Boolean).join(" ") + (most > 1 ? "…" : "");
    return least === 0 ? `[${word}]` : word;
  });
  return [name, ...words].join(" ");
}

export function helpOf(command: Declaration, columns?: number): string {
  const about = [command.summary, ...command.details?.split("\n") ?? []];
  const flags = flagsOf(command).map(({ short, flag, label, help }): Term => {
    return [`  ${short ? `${short}, ` : ""}${flag} ${label}`.trimEnd(), help!];
  });
  return `${usage(command)}\n` + about.map((text) => paragraph(text, { columns, lead: "  " })).join("") +
    glossary(flags, columns);
}

/** To these commands of sh, `--help` is a word like any other. */
const WITHOUT_HELP = ["echo", "printf", "test", "[", "true", "false", ":"];

export function asksForHelp({ name }: Command, words: readonly Field[]): boolean {
  return words.length === 1 && !words[0].quoted && flagSpellings(words[0].text).includes("--help") &&
    !WITHOUT_HELP.includes(name);
}

/** Checks the words behind a command's name, and turns them into its arguments. */
export function parseArguments<P extends Params>(command: Signature<P>, words: readonly Field[]): Args<P> {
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
  return args as Args<P>;
}

/** Tells the flags, with their values, from the operands. */
export function sortWords(
  command: Signature,
  words: readonly Field[],
): { given: Map<Param<unknown>, string[]>; operands: string[] } {
  const takesText = Object.values(command.params).some((param) => param.isText);
  const given = new Map<Param<unknown>, string[]>();
  const operands: string[] = [];
  let flagsEnded = false;
  for (let i = 0; i < words.length; i++) {
    const { text, quoted } = words[i];
    const mayBeFlag: boolean = !flagsEnded && !quoted &&
      (command.onlyFlag ? i === 0 && command.onlyFlag.test(text) : !/^\w/.test(text));
    const found = mayBeFlag ? flagsIn(text, command) : [];
    for (const { param, attached } of found) {
      if (!param.label && attached !== undefined) throw new UsageError(`${param.flag} takes no value`);
      const value = param.label ? valueOf(param, attached ?? valueIn(words[++i], param)) : "";
      given.set(param, param.most > 1 ? [...given.get(param) ?? [], value] : [value]);
    }
    if (found.length > 0) continue;
    // What only looks like a flag, and is none of this command's, may be a file's name.
    const plain: string = mayBeFlag && !takesText && text.startsWith("-")
      ? plainWord(text.split("=", 1)[0])
      : "";
    if (/^--?[a-z]/i.test(plain)) throw noSuchFlag(plain, command);
    const isEndMark = plain === "--" && !text.includes("=");
    if (!isEndMark) operands.push(text);
    flagsEnded ||= isEndMark || takesText;
  }
  return { given, operands };
}

interface GivenFlag {
  param: Param<unknown>;
  /** Its value, if that stands in the same word. */
  attached?: string;
}

/** Reads `--force`, `--order=2,1`, `-n5`, `-in`, and `-5` for `-n 5`. Empty unless the whole word is understood. */
export function flagsIn(word: string, { params }: Signature): GivenFlag[] {
  const all = Object.values(params);
  const named = (...names: string[]) =>
    all.find(({ flag, short }) => names.some((name) => name === flag || name === short));
  const whole = named(...flagSpellings(word));
  if (whole) return [{ param: whole }];
  const [name] = word.split("=", 1);
  const long = named(...flagSpellings(name).filter((spelling) => spelling.startsWith("--")));
  if (long) return [{ param: long, attached: word.slice(name.length + 1) }];

  const text = plainWord(word);
  if (!text.startsWith("-")) return [];
  if (/^-\d+$/.test(text) && named("-n")?.label) return [{ param: named("-n")!, attached: text.slice(1) }];
  const found: GivenFlag[] = [];
  for (let at = 1; at < text.length; at++) {
    const param = named(`-${text[at]}`);
    if (!param) return [];
    if (param.label) {
      // Behind a flag that was typed plainly, a dash is meant.
      const rest = (word.startsWith(text.slice(0, at + 1)) ? word : text).slice(at + 1);
      return [...found, { param, attached: rest || undefined }];
    }
    found.push({ param });
  }
  return found;
}

/** In `--disk --port 1` the value was forgotten. `--disk=--port` says that it is meant. */
function valueIn(word: Field | undefined, { flag }: Param<unknown>): string | undefined {
  return word && (word.quoted || flag!.length === 2 || !/^--[a-z]/i.test(word.text)) ? word.text : undefined;
}

/** As in `seq -s ""`, only a flag of one letter may have an empty value. */
function valueOf({ flag, label }: Param<unknown>, value: string | undefined): string {
  if (value || (value === "" && flag!.length === 2)) return value;
  throw new UsageError(`${label} is missing after ${flag}`);
}

function noSuchFlag(name: string, command: Signature): UsageError {
  const hint = didYouMean(name, flagsOf(command).map(({ flag }) => flag!).filter((flag) => flag.length > 2));
  return new UsageError(`there is no flag ${quote(name)}${hint || `; usage: ${usage(command)}`}`);
}
