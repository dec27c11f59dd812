// The commands and options of other shells that change what a program means, and that this one lacks. A program
// that ran without them would do something else than its author wrote, so none of it runs.

import { plainWord } from "../../text/lookalikes.ts";
import type { Frame } from "../context.ts";
import { UsageError } from "../errors.ts";
import { adviceFor } from "../habits.ts";
import { readOptions } from "./options.ts";
import { BadSyntax } from "./scanner.ts";
import { literalOf, outlineOf, type Script, type SimpleCommand } from "./syntax.ts";

const LACKING = new Map([
  ["eval", "use sh -c"],
  ["source", "use . FILE"],
  ["let", "write x=$((x + 1))"],
  ["alias unalias", "write a function"],
  ["declare typeset readonly", "write NAME=VALUE"],
  ["getopts", 'use case "$1" and shift'],
  ["command builtin type hash", "help lists the commands"],
  ["trap", "there are no signals"],
  ["fg bg disown", "use wait and kill"],
  ["shopt ulimit time times coproc mapfile readarray", ""],
].flatMap(([names, advice]) => names.split(" ").map((name) => [name, advice && `; ${advice}`])));

/** Throws BadSyntax. */
export function refuseLacking(
  { commands, functions }: Script,
  { scope, shell }: Pick<Frame, "scope" | "shell">,
): void {
  for (const command of commands) {
    const { words: [first = [], ...others], place } = command;
    const name = plainWord(literalOf(first) ?? "");
    if (functions.has(name) || scope.function(name)) continue;
    // The parenthesis is text there, so a `;` within it would end the command, and the rest would really run.
    const own = shell.manual.ownWordCount(name, (at) => outlineOf(others[at]));
    const [inner] = others[own ?? -1] ?? [];
    const lack = inner?.kind === "text" && !inner.quoted && inner.text.startsWith("(")
      ? `this shell has no ${name} ( … ); put the commands in single quotes`
      : lackOf(name, command);
    if (lack) throw new BadSyntax(lack, place);
  }
}

function lackOf(name: string, { words }: SimpleCommand): string | undefined {
  if (LACKING.has(name)) return `this shell has no ${name}${LACKING.get(name)}`;
  // What follows was meant for another directory.
  if (["cd", "pushd", "popd"].includes(name)) return `this shell has no ${name}${adviceFor(name)}`;
  if (name !== "read" && name !== "set") return undefined;
  const args = words.slice(1).map(literalOf);
  if (name === "set") return lackingOption(args);
  const isOfSh = args.every((arg) => arg !== undefined && /^(-[a-z]+|[A-Za-z_]\w*)$/.test(arg)) ||
    /^-[a-z]/.test(args[0] ?? "");
  if (isOfSh && args.length > 0) {
    return "this shell has no read NAME: read is the system call, so write NAME=$(read FD COUNT)";
  }
}

function lackingOption(args: (string | undefined)[]): string | undefined {
  const known = args.includes(undefined) ? args.slice(0, args.indexOf(undefined)) : args;
  try {
    if (known[0] !== "--help") readOptions(known as string[]);
  } catch (error) {
    if (error instanceof UsageError) return error.message;
    throw error;
  }
}
