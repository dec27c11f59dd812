// What Tab offers, worked out from the commands' declarations.

import { flagsOf, operandsOf, sortWords } from "./command.ts";
import { type CommandTable, usable } from "./command_table.ts";
import type { ShellContext } from "./context.ts";
import { UsageError } from "./errors.ts";
import type { Field } from "./language/fields.ts";
import { PROMPT } from "./language/pasted.ts";
import { CLOSERS } from "./language/quotes.ts";
import type { Scope } from "./language/scope.ts";
import { toWord } from "./language/words.ts";
import { descriptor } from "./params.ts";

interface Sources {
  shell: ShellContext;
  commands: CommandTable;
  scope: Scope;
}

/** A command follows each of these. */
const KEYWORDS = /^(if|then|elif|else|while|until|do|[{!]|\w+=.*)$/;

const OPENERS = Object.keys(CLOSERS).join("");
const QUOTED = Object.entries(CLOSERS).map(([opener, closers]) => `${opener}[^${closers}]*[${closers}]?`)
  .join("|");

/** The line is not whole yet, so the parser would refuse it. This finds its words and operators roughly. */
const TOKEN = new RegExp(
  String
    .raw`(?<operator>"?\$\(|[;&|\n]|(?<!\S)\()|(?<redirection>[<>]+&?)|(?:${QUOTED}|\\.?|(?!\$\()[^ \t\n;&|<>\\${OPENERS}])+`,
  "g",
);

/** Only the end of a long line is looked at. */
const LONGEST = 4096;

/** Any of `words` can replace `line` from `start` on. */
export function complete(line: string, sources: Sources): { start: number; words: string[] } {
  const variable = /\$(\w*)$/.exec(line.slice(-LONGEST));
  if (variable) {
    const names = sources.scope.variables().map(({ name }) => name).filter((name) =>
      name.startsWith(variable[1])
    );
    return { start: line.length - variable[0].length, words: names.map((name) => `$${name}`) };
  }

  PROMPT.lastIndex = 0;
  const offset = Math.max(line.length - LONGEST, PROMPT.exec(line)?.[0].length ?? 0);
  let before: Field[] = [];
  let [start, typed, redirection] = [line.length, "", ""];
  for (const { 0: text, index, groups } of line.slice(offset).matchAll(TOKEN)) {
    const isWord = !groups!.operator && !groups!.redirection;
    if (isWord && offset + index + text.length === line.length) {
      [start, typed] = [offset + index, unquoted(text)];
      break;
    }
    if (groups!.operator) before = [];
    if (isWord && !redirection && (before.length > 0 || !KEYWORDS.test(text))) {
      before.push({ text: unquoted(text), quoted: false });
    }
    redirection = groups!.redirection ?? "";
  }

  const { view } = sources.shell;
  const offered = redirection.endsWith("&")
    ? descriptor.complete!(sources.shell)
    : redirection
    ? view.names()
    : candidates(sources, { before, typed });
  return {
    start,
    words: [...new Set(offered)].filter((candidate) => candidate.startsWith(typed)).map(toWord),
  };
}

function unquoted(word: string): string {
  return word.replace(new RegExp(String.raw`${QUOTED}|\\.`, "g"), (found) => {
    const isClosed = found.length > 1 && CLOSERS[found[0]]?.includes(found.at(-1)!);
    return found.slice(1, isClosed ? -1 : undefined);
  });
}

function candidates(
  { shell, commands }: Sources,
  { before, typed }: { before: Field[]; typed: string },
): string[] {
  const own = commands.ownWordCount(before[0]?.text ?? "", (at) => before[at + 1]?.text) ??
    Infinity;
  if (before.length > own && !(before.length === own + 1 && typed.startsWith("-"))) {
    before = before.slice(own + 1);
  }
  const names = usable(commands.all, shell.room).map(({ name }) => name.split(" "));
  if (before.length === 0) return names.map(([first]) => first).sort();

  const subcommands = names.filter(([first, second]) => second && first === before[0].text);
  if (before.length === 1 && subcommands.length > 0) return subcommands.map(([, second]) => second);

  const command = commands.named(`${before[0].text} ${before[1]?.text}`) ?? commands.named(before[0].text);
  if (!command) return [];
  if (typed.startsWith("-")) return flagsOf(command).map(({ flag }) => flag!);
  try {
    let position = sortWords(command, before.slice(command.name.split(" ").length)).operands.length;
    return operandsOf(command).find(({ most }) => (position -= most) < 0)?.complete?.(shell) ?? [];
  } catch (error) {
    if (error instanceof UsageError) return [];
    throw error;
  }
}
