// Commands about threads and what they hold.

import { SystemError } from "../../fs/errors.ts";
import type { TCB } from "../../kernel/tcb.ts";
import { escapeLine, quote, some, table } from "../../text.ts";
import { type Command, command } from "../command.ts";
import { Status, UsageError } from "../errors.ts";
import { count, file, integer, one, optional, text } from "../params.ts";

const MAX_USER_NAME = 64;

/** A user's name as it is kept and shown: on one line, with its control characters as escapes. */
export function userName(given: string): string {
  const name = escapeLine(given.trim().slice(0, MAX_USER_NAME + 1).toWellFormed());
  if (name.length <= MAX_USER_NAME) return name;
  throw new SystemError("ENAMETOOLONG", `your name is too long; the limit is ${MAX_USER_NAME} characters`);
}

const MILLISECONDS: Record<string, number> = { "": 1000, s: 1000, ms: 1, m: 60_000 };

const duration = one("SECONDS", (text) => {
  const [, amount, unit] = text.match(/^(\d+(?:\.\d*)?|\.\d+)(ms|s|m|)$/) ?? [];
  if (!amount) throw new UsageError(`SECONDS is a time such as 2, 0.5 or 250ms, not ${quote(text)}`);
  return Math.round(Number(amount) * MILLISECONDS[unit]);
});

function stateOf({ waiting, away }: TCB): string {
  const awaited = waiting?.on?.().map((other) => other.label) ?? [];
  const wait = waiting && `waits in ${waiting.what}${awaited.length > 0 ? ` for ${some(awaited)}` : ""}`;
  return [away && "away", wait].filter(Boolean).join(", ") || "ready";
}

export const THREAD_COMMANDS: Command[] = [
  command({
    name: "ps",
    summary: "list the threads, and whom they wait for",
    params: {},
    run: (_, { sys }) =>
      table([
        ["TID", "PID", "NAME", "ROLE", "FILES", "STATE"],
        ...sys.kernel.threads.all().map((thread) => {
          const { tid, pid, name, role } = thread;
          return [tid, pid, name, role, thread.descriptors().length, stateOf(thread)];
        }),
      ]),
  }),
  command({
    name: "lsof",
    summary: "list open files: descriptor, file-table entry, inode",
    details: "Rows with the same ENTRY share one seek pointer.",
    params: { name: optional(file()) },
    run({ name }, { sys: { kernel: { fs, threads } } }) {
      const only = name === undefined ? undefined : fs.lookUp(name);
      const rows = threads.all().flatMap((thread) =>
        thread.descriptors().filter(({ entry }) => !only || entry.inode === only).map(({ fd, entry }) => {
          const { id, mode, seekPtr, count, iNumber, inode } = entry;
          return [thread.tid, thread.name, fd, id, mode, seekPtr, count, iNumber, fs.nameOf(inode)];
        })
      );
      return table([["TID", "NAME", "FD", "ENTRY", "MODE", "SEEK", "COUNT", "INODE", "FILE"], ...rows]);
    },
  }),
  command({
    name: "who",
    summary: "list who is connected",
    params: {},
    run: (_, { host, sys }) =>
      table([
        ["TID", "NAME", "ROLE"],
        ...host.people().map(({ tid, name, role, away }) => {
          return [tid, name, role, away ? "away" : tid === sys.tcb.tid ? "you" : ""];
        }),
      ]),
  }),
  command({
    name: "name",
    summary: "show or set what others call you",
    params: { name: optional(text("NAME")) },
    run({ name }, { sys }) {
      if (name === undefined) return `${sys.tcb.name}\n`;
      if (userName(name) === "") throw new UsageError("a name has at least one character");
      sys.tcb.name = userName(name);
      sys.kernel.events.stirred.emit();
    },
  }),
  command({
    name: "fork",
    summary: "print a link that opens as a child of this thread",
    details: "The child gets a copy of your descriptors, so it shares their seek pointers.\n" +
      "The link works while this thread lives, and gives your role, but never more than member.",
    params: {},
    run: (_, { host }) => `${host.forkLink()}\n`,
  }),
  command({
    name: "join",
    summary: "wait for a child to end, and print its tid",
    params: {},
    isSystemCall: true,
    run: async (_, { sys }) => `${sys.must(await sys.join())}\n`,
  }),
  command({
    name: "kill",
    summary: "end a child of yours, and so free its files",
    details: "The operator may end any thread.",
    params: {
      tid: { ...integer("TID"), complete: ({ sys }) => [...sys.tcb.children].map(({ tid }) => String(tid)) },
    },
    run: ({ tid }, { sys }) => void sys.must(sys.kill(tid)),
  }),
  command({
    name: "sleep",
    summary: "wait for 2, 0.5 or 250ms",
    params: { milliseconds: duration },
    run: async ({ milliseconds }, { sys }) => void sys.must(await sys.sleep(milliseconds)),
  }),
  command({
    name: "exit",
    summary: "end this thread, which closes its files",
    params: { status: optional(count("STATUS")) },
    run({ status }, invocation) {
      invocation.status = (status ?? Status.ok) % 256;
      invocation.sys.exit();
    },
  }),
];
