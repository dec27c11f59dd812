// Commands about what this terminal shows.

import { SystemError } from "../../fs/errors.ts";
import { quote, ranges } from "../../text.ts";
import type { CallView } from "../../views.ts";
import { type Command, command } from "../command.ts";
import { choice, file, many, optional } from "../params.ts";
import { Tour } from "../tour.ts";

const MAX_WATCHED = 4096;

function traceLine({ call, value, error, read, written }: CallView): string {
  const blocks = Object.entries({ read, wrote: written }).filter(([, blocks]) => blocks.length > 0)
    .map(([verb, blocks]) => `${verb} ${ranges(blocks, 12)}`).join("; ");
  const failure = error ? ` ${error.code} (${error.message})` : "";
  return `${call} = ${value}${failure}${blocks && `  [blocks: ${blocks}]`}\n`;
}

export const TERMINAL_COMMANDS: Command[] = [
  command({
    name: "tour",
    summary: "learn how files are shared, in five minutes",
    details: "During the tour it repeats the step that you are at.",
    params: { stop: optional(choice(["stop"])) },
    run({ stop }, { shell }) {
      if (stop) shell.tour?.stop();
      else return (shell.tour ??= new Tour(shell)).instructions();
    },
  }),
  command({
    name: "trace",
    summary: "print the system calls behind each command, and their blocks",
    params: { state: optional(choice(["on", "off"])) },
    run({ state }, { shell, sys: { tcb } }) {
      if (!state) return tcb.tracer ? "on\n" : "off\n";
      tcb.tracer = state === "on" ? (call) => shell.inform(traceLine(call)) : undefined;
    },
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
    run: (_, { shell }) => shell.screen.act({ kind: "clear" }),
  }),
];
