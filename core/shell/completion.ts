// What Tab offers, worked out from the commands' declarations.

import { flagsOf, operandsOf, sortWords } from "./command.ts";
import type { CommandTable } from "./command_table.ts";
import type { ShellContext } from "./context.ts";
import { UsageError } from "./errors.ts";
import { tokenize, toWord, type Word } from "./tokens.ts";

interface Sources {
  shell: ShellContext;
  commands: CommandTable;
}

/** Any of `words` can replace `line` from `start` on. */
export function complete(line: string, sources: Sources): { start: number; words: string[] } {
  const tokens = tokenize(line);
  const last = tokens.at(-1);
  const current = last && "word" in last && last.end === line.length ? last : undefined;
  if (current) tokens.pop();

  let before: Word[] = [];
  let isRedirected = false;
  for (const token of tokens) {
    if ("word" in token && !isRedirected) before.push(token.word);
    isRedirected = "operator" in token && ["<", ">", ">>"].includes(token.operator);
    if ("operator" in token && !isRedirected) before = [];
  }

  const typed = current?.word.text ?? "";
  const offered = isRedirected ? sources.shell.view.names() : candidates(sources, { before, typed });
  const words = [...new Set(offered)].filter((candidate) => candidate.startsWith(typed));
  return { start: current?.start ?? line.length, words: words.map(toWord) };
}

function candidates(
  { shell, commands }: Sources,
  { before, typed }: { before: Word[]; typed: string },
): string[] {
  if (before.length > 0 && commands.named(before[0].text)?.takesPipeline) before = before.slice(1);
  const names = commands.all.map(({ name }) => name.split(" "));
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
