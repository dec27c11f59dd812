// Commands about what this terminal shows.

import { SystemError } from "../../fs/errors.ts";
import { renameIn } from "../../kernel/step.ts";
import { escapeLine, quote } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import type { ShellContext } from "../context.ts";
import { BYTES_PER_WATCH } from "../limits.ts";
import { choice, count, file, many, optional, text } from "../params.ts";
import { fields } from "../tables.ts";
import type { Reservation } from "../terminal.ts";
import { isTracing, setTracing } from "../tracing.ts";

const MAX_WATCHED = 4096;

/** Only a shell that has watched something has one, and listens to the kernel. */
const reservations = new WeakMap<ShellContext, Reservation>();

export const TERMINAL_COMMANDS: Command[] = [
  command({
    name: "trace",
    summary: "print the system calls behind each command, and their blocks",
    inHelp: ["See the tables and blocks", "trace on"],
    params: { state: optional(choice(["on", "off"])) },
    run({ state }, { shell }) {
      if (!state) return isTracing(shell) ? "on\n" : "off\n";
      setTracing(shell, state === "on");
    },
  }),
  command({
    name: "history",
    summary: "list this thread's latest lines",
    params: { most: optional(count("COUNT")) },
    run: ({ most = Infinity }, { shell: { history: { entries } }, columns }) =>
      fields(
        entries.slice(Math.max(0, entries.length - most)).map((each) => [each.number, escapeLine(each.line)]),
        columns,
      ),
  }),
  command({
    name: "watch",
    summary: "be told of changes to files that you do not have open",
    details: "Without NAME it lists them. A file that is renamed is watched under its new name.",
    params: { names: many(file(), 0) },
    run({ names }, { shell, shell: { watched } }) {
      // In `watch | wc`, it is the user's own list that is meant.
      if (names.length === 0) {
        return [...(shell.waitingParent ?? shell).watched].map((name) => `${name}\n`).join("");
      }
      const { size } = new Set([...watched, ...names]);
      if (size > MAX_WATCHED) throw new SystemError("E2BIG", `the limit is ${MAX_WATCHED} watched files`);
      reserveWatches(shell, size);
      for (const name of names) watched.add(name);
    },
  }),
  command({
    name: "unwatch",
    summary: "stop watching files",
    params: { names: many({ ...file(), complete: (shell) => [...shell.watched] }) },
    run({ names }, { shell }) {
      const stranger = names.find((name) => !shell.watched.has(name));
      if (stranger) throw new SystemError("ENOENT", `you are not watching ${quote(stranger)}`);
      for (const name of names) shell.watched.delete(name);
      reserveWatches(shell, shell.watched.size);
    },
  }),
  command({
    name: "clear",
    summary: "clear the screen",
    params: {},
    run: (_, { shell }) => shell.audience?.act({ kind: "clear" }),
  }),
  command({
    name: "help",
    summary: "list the commands, or explain one",
    details:
      "Alone, it lists the ones that a lesson needs. help all lists every one, and help sh the language.",
    params: { name: { ...optional(text("COMMAND")), complete: ({ manual }) => ["all", ...manual.names()] } },
    run({ name }, { shell: { manual, room }, columns }) {
      if (name === undefined) return manual.essentials(columns, room);
      return name === "all" ? manual.everything(columns, room) : manual.helpFor(name, columns);
    },
  }),
];

/** Makes room for this many watches. From the first on, a watch goes with its file when that is renamed. */
function reserveWatches(shell: ShellContext, count: number): void {
  const { watched, view, budget } = shell;
  if (!reservations.has(shell)) {
    reservations.set(shell, budget.reserve());
    const stop = view.steps.listen((step) => {
      const rename = renameIn(step);
      if (rename && watched.delete(rename.from)) watched.add(rename.to);
      if (!view.hasEnded) return;
      stop();
      watched.clear();
      reserveWatches(shell, 0);
    });
  }
  reservations.get(shell)!.resize(count * BYTES_PER_WATCH);
}
