// Commands about threads and what they hold.

import { SystemError } from "../../fs/errors.ts";
import { isWorthShowing } from "../../inspect/kernel_view.ts";
import type { ThreadRow } from "../../kernel/step.ts";
import { waitText } from "../../kernel/wait.ts";
import { withoutLinks } from "../../text/links.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { columnWidths, detached, escapeLine, plural, quote, type Row, some } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import { UsageError } from "../errors.ts";
import type { Invocation } from "../invocation.ts";
import { file, hidden, ignored, many, one, option, optional, text, threadOrJob } from "../params.ts";
import { records } from "../tables.ts";

const MAX_USER_NAME = 64;
const THREADS_AT_ONCE = 64;

/** A user's name as it is kept and shown: on one line, with its control characters as escapes. */
export function userName(given: string): string {
  const name = escapeLine(withoutLinks(given).trim().slice(0, MAX_USER_NAME + 1).toWellFormed());
  if (name.length <= MAX_USER_NAME) return detached(name);
  throw new SystemError("ENAMETOOLONG", `your name is too long; the limit is ${MAX_USER_NAME} characters`);
}

const MILLISECONDS: Record<string, number> = { "": 1000, s: 1000, ms: 1, m: 60_000 };

const duration = one("SECONDS", (text) => {
  const [, amount, unit] = text.match(/^(\d+(?:\.\d*)?|\.\d+)(ms|s|m|)$/) ?? [];
  if (!amount) throw new UsageError(`SECONDS is a time such as 2, 0.5 or 250ms, not ${quote(text)}`);
  return Math.round(Number(amount) * MILLISECONDS[unit]);
});

/** There are no signals. Those that end a process on Unix are accepted, and all end the thread. */
const FATAL_SIGNALS = Object.entries({ HUP: 1, INT: 2, QUIT: 3, KILL: 9, TERM: 15 })
  .flatMap(([name, number]) => [name, `SIG${name}`, `${number}`]);

function noSuchSignal(text: string): UsageError {
  return new UsageError(`there is no signal ${quote(text)}; kill can only end a thread`);
}

const signal = one("SIGNAL", (text) => {
  if (!FATAL_SIGNALS.includes(text.toUpperCase())) throw noSuchSignal(text);
});

const threadId: typeof threadOrJob = {
  ...threadOrJob,
  parse([text]) {
    if (/^-\d/.test(plainWord(text))) throw noSuchSignal(text);
    return threadOrJob.parse([text]);
  },
};

/** As in `ps aux`. */
const psLetters = one("LETTERS", (text) => {
  if (!/^[auxwefl]+$/.test(text)) throw new UsageError(`${quote(text)} is one word too many; usage: ps`);
});

function stateOf({ wait: waiting, away }: ThreadRow, awaited: string[]): string {
  const wait = waiting && `waits in ${waitText(waiting)}${awaited.length > 0 ? ` for ${some(awaited)}` : ""}`;
  return [away && "away", wait].filter(Boolean).join(", ") || "ready";
}

/** A table with some rows for each thread. A long one is made in pieces, so that others can run between them. */
async function* threadTable(
  { view, shell, columns }: Invocation,
  { header, rowsOf }: { header: Row; rowsOf(thread: ThreadRow): Row[] },
): AsyncGenerator<string> {
  const tids = view.tids();
  const rowsFrom = (first: number) =>
    tids.slice(first, first + THREADS_AT_ONCE).flatMap((tid) => view.thread(tid) ?? []).flatMap(rowsOf);
  let widths = columnWidths([header]);
  for (let first = THREADS_AT_ONCE; first < tids.length; first += THREADS_AT_ONCE) {
    widths = columnWidths(rowsFrom(first), widths);
    await shell.pace();
  }
  for (let first = 0; first < tids.length; first += THREADS_AT_ONCE) {
    const rows = rowsFrom(first);
    widths = columnWidths(rows, widths);
    yield records(rows, { header, columns, widths, isContinued: first > 0 });
  }
}

export const THREAD_COMMANDS: Command[] = [
  command({
    name: "ps",
    summary: "list the threads, and whom they wait for",
    inHelp: ["Run threads", "ps"],
    params: {
      ...ignored("-a", "-A", "-e", "-f", "-l", "-u", "-w", "-x"),
      letters: hidden(optional(psLetters)),
    },
    looksAtKernel: true,
    run(_, invocation) {
      const { view } = invocation;
      return threadTable(invocation, {
        header: ["TID", "PID", "NAME", "ROLE", "FILES", "STATE"],
        rowsOf(thread) {
          const { tid, pid, name, role } = thread;
          const files = view.slots(tid).filter(({ id }) => id > 0).length;
          return [[tid, pid, name, role, files, stateOf(thread, view.awaitedBy(tid))]];
        },
      });
    },
  }),
  command({
    name: "lsof",
    summary: "list open files: descriptor, file-table entry, inode",
    inHelp: ["See the tables and blocks", "lsof"],
    details:
      "Rows with the same ENTRY share one seek pointer. It leaves out 0, 1 and 2 while they are the terminal.\n" +
      "The shell keeps its copies of what it has redirected from 32 up.",
    params: { only: optional(file()) },
    looksAtKernel: true,
    run({ only }, invocation) {
      const { view } = invocation;
      if (only !== undefined) view.requireFile(only);
      return threadTable(invocation, {
        header: ["TID", "NAME", "FD", "ENTRY", "MODE", "SEEK", "COUNT", "INODE", "FILE"],
        rowsOf: ({ tid, name }) =>
          view.slots(tid).filter(isWorthShowing).flatMap((slot) => {
            const { fd, id, mode = "", count = "", name: channel = "", unread } = slot;
            const file = view.descriptor(fd, tid);
            if (only !== undefined && file?.file !== only) return [];
            const waiting = unread ? ` (${plural(unread, "byte")} unread)` : "";
            const what = file ? file.file || "(deleted)" : channel + waiting;
            const { seekPtr = "", inode = "" } = file ?? {};
            return [[tid, name, fd, id > 0 ? id : "", mode, seekPtr, count, inode, what]];
          }),
      });
    },
  }),
  command({
    name: "whoami",
    summary: "print what others call you",
    params: {},
    run: (_, { view }) => `${view.self.name}\n`,
  }),
  command({
    name: "name",
    summary: "show or set what others call you",
    params: { name: optional(text("NAME")) },
    async run({ name }, { sys, view, shell }) {
      if (name === undefined) return `${view.self.name}\n`;
      if (userName(name) === "") throw new UsageError("a name has at least one character");
      await shell.scheduler?.beforeCall({ call: "setName", name: userName(name) });
      sys.setName(userName(name));
    },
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
      ...ignored(...FATAL_SIGNALS.map((name) => `-${name}`)),
      signal: hidden(option("-s", { ...signal, help: "" })),
      tids: many(threadId),
    },
    async run({ tids }, invocation) {
      for (const tid of tids.map((tidIn) => tidIn(invocation.frame.scope))) {
        await invocation.shell.pace();
        if (await invocation.sys.kill(tid) < 0) await invocation.complain(invocation.sys.error!);
      }
    },
  }),
  command({
    name: "sleep",
    summary: "wait for 2, 0.5 or 250ms",
    params: { milliseconds: duration },
    run: async ({ milliseconds }, { sys }) => void sys.must(await sys.sleep(milliseconds)),
  }),
];
