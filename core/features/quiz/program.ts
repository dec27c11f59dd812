// The short programs that questions are about. Each line is one call, as plain data and as the shell spells it.

import { SEEK_SET } from "../../fs/file_system.ts";
import type { Mode } from "../../fs/modes.ts";
import type { CallTo } from "../../kernel/call.ts";

export type ProgramLine =
  | CallTo<"put" | "read" | "write" | "seek" | "close" | "dup" | "dup2" | "delete", string>
  | CallTo<"open"> & { mode: Mode }
  | { call: "cat"; name: string }
  /** The lines from a `fork` to its `exit` run in a child, while the parent waits. */
  | { call: "fork" }
  | { call: "exit" };

export type LineOnDescriptor = Extract<ProgramLine, { fd: number }>;

const WHENCES = ["set", "cur", "end"];

/** The text of a write that is too long to spell out. */
export function zeros(count: number): string {
  return "\0".repeat(count);
}

export function usesMode(mode: Mode, program: ProgramLine[]): boolean {
  return program.some((line) => line.call === "open" && line.mode === mode);
}

export function commandOf(line: ProgramLine): string {
  switch (line.call) {
    case "put":
      return `echo -n ${line.data} > ${line.name}`;
    case "seek":
      return `seek ${line.fd} ${line.offset}${line.whence === SEEK_SET ? "" : ` ${WHENCES[line.whence]}`}`;
    case "open":
      return `open ${line.name} ${line.mode}`;
    case "read":
      return `read ${line.fd} ${line.length}`;
    case "write":
      return line.data.startsWith("\0")
        ? `head -c ${line.data.length} /dev/zero | write ${line.fd}`
        : `write ${line.fd} ${line.data}`;
    case "dup2":
      return `dup2 ${line.fd} ${line.to}`;
    case "fork":
      return "(";
    case "exit":
      return ")";
    default:
      return `${line.call} ${"fd" in line ? line.fd : line.name}`;
  }
}

/** Its commands, with those of a child indented. A child that is still running gets its `)` too. */
export function commandsOf(program: ProgramLine[]): string[] {
  let depth = 0;
  const indented = (line: ProgramLine) =>
    "  ".repeat(line.call === "fork" ? depth++ : line.call === "exit" ? --depth : depth) + commandOf(line);
  const commands = program.map(indented);
  while (depth > 0) commands.push(indented({ call: "exit" }));
  return commands;
}

/** With line numbers. If it is given what the lines printed, it notes the descriptor that each one made. */
export function listingOf(program: ProgramLine[], printed: string[] = []): string[] {
  const commands = commandsOf(program);
  const digits = String(commands.length).length;
  return commands.map((command, i) => {
    const madeOne = i < printed.length && ["open", "dup"].includes(program[i].call);
    const noted = madeOne ? `${command.padEnd(14)}# fd ${printed[i]}` : command;
    return `${String(i + 1).padStart(digits)}  ${noted}`;
  });
}

/** The sentence in front of a listing. */
export function introductionTo(program: ProgramLine[]): string {
  const child = program.some(({ call }) => call === "fork")
    ? " The lines in parentheses run in a child thread, which ends before its parent goes on."
    : "";
  return `A new thread runs this program on a new disk.${child}`;
}
