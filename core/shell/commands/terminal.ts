// Commands about what this terminal shows.

import { callView } from "../../call_view.ts";
import { SystemError } from "../../fs/errors.ts";
import { escapeLine, quote, ranges, table } from "../../text.ts";
import type { CallView } from "../../views.ts";
import { type Command, command } from "../command.ts";
import type { ShellContext } from "../context.ts";
import { choice, count, file, many, optional, text } from "../params.ts";

const MAX_WATCHED = 4096;

/** The shells that trace, each with the function that stops it. */
const tracing = new WeakMap<ShellContext, () => void>();

function traceLine({ call, value, error, read, written }: CallView): string {
  const blocks = Object.entries({ read, wrote: written }).filter(([, blocks]) => blocks.length > 0)
    .map(([verb, blocks]) => `${verb} ${ranges(blocks, 12)}`).join("; ");
  const failure = error ? ` ${error.code} (${error.message})` : "";
  return `${call} = ${value}${failure}${blocks && `  [blocks: ${blocks}]`}\n`;
}

/** The calls of a program or a subshell are behind the command too. They have their thread's tid in front. */
function startTracing(shell: ShellContext): () => void {
  const own = shell.view.self.tid;
  return shell.view.trace((step) => {
    if (step.tid === own) shell.inform(traceLine(callView(step)));
    else if (shell.isPartOfLine(step.tid)) shell.inform(`[${step.tid}] ${traceLine(callView(step))}`);
  });
}

export const TERMINAL_COMMANDS: Command[] = [
  command({
    name: "trace",
    summary: "print the system calls behind each command, and their blocks",
    params: { state: optional(choice(["on", "off"])) },
    run({ state }, { shell }) {
      if (!state) return tracing.has(shell) ? "on\n" : "off\n";
      tracing.get(shell)?.();
      if (state === "off") tracing.delete(shell);
      else tracing.set(shell, startTracing(shell));
    },
  }),
  command({
    name: "history",
    summary: "list this thread's latest lines",
    params: { most: optional(count("COUNT")) },
    run: ({ most = Infinity }, { shell: { history: { entries } } }) =>
      table(
        entries.slice(Math.max(0, entries.length - most)).map((
          { number, line },
        ) => [number, escapeLine(line)]),
      ),
  }),
  command({
    name: "watch",
    summary: "be told of changes to files that you do not have open",
    details: "Without NAME it lists them.",
    params: { names: many(file(), 0) },
    run({ names }, { shell: { watched } }) {
      if (names.length === 0) return [...watched].map((name) => `${name}\n`).join("");
      if (new Set([...watched, ...names]).size > MAX_WATCHED) {
        throw new SystemError("E2BIG", `the limit is ${MAX_WATCHED} watched files`);
      }
      for (const name of names) watched.add(name);
    },
  }),
  command({
    name: "unwatch",
    summary: "stop watching files",
    params: { names: many({ ...file(), complete: (shell) => [...shell.watched] }) },
    run({ names }, { shell: { watched } }) {
      const stranger = names.find((name) => !watched.has(name));
      if (stranger) throw new SystemError("ENOENT", `you are not watching ${quote(stranger)}`);
      for (const name of names) watched.delete(name);
    },
  }),
  command({
    name: "clear",
    summary: "clear the screen",
    params: {},
    run: (_, { shell }) => shell.terminal.act({ kind: "clear" }),
  }),
  command({
    name: "help",
    summary: "list the commands, or explain one",
    params: { name: { ...optional(text("COMMAND")), complete: ({ manual }) => manual.names() } },
    run: ({ name }, { shell: { manual }, columns }) =>
      name === undefined ? manual.overview(columns) : manual.helpFor(name, columns),
  }),
];
