// The eight calls of the assignment and our additions on descriptors, as commands that print what the call returns.

import { MODES } from "../../fs/modes.ts";
import type { DescriptorInfo } from "../../inspect/kernel_view.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { grouped, plural, quote } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import { BrokenPipe, UsageError } from "../errors.ts";
import { writeEscapes } from "../escapes.ts";
import type { Invocation } from "../invocation.ts";
import { descriptor, file, flag, integer, one, optional, text, word, yes } from "../params.ts";

const WHENCES = ["set", "cur", "end"];

const whence = {
  ...one("WHENCE", (text) => {
    const named = WHENCES.indexOf(plainWord(text).toLowerCase().replace(/^seek_/, ""));
    if (named >= 0) return named;
    if (/^-?\d+$/.test(plainWord(text))) return Number(plainWord(text));
    throw new UsageError(`WHENCE is 0, 1, 2, set, cur or end, not ${quote(text)}`);
  }),
  complete: () => WHENCES,
};

// The kernel judges the name, so that a bad one shows in a trace as the failed call that it is.
const name = { ...word("NAME"), complete: file().complete };

async function result(value: number | Promise<number>, { sys }: Invocation): Promise<string> {
  return `${sys.must(await value)}\n`;
}

function sharersOf({ count, threads }: DescriptorInfo): string {
  if (count === threads) return `${threads} threads`;
  return threads === 1 ? `${count} descriptors` : `${count} descriptors of ${threads} threads`;
}

function remarkOnPointer(fd: number, invocation: Invocation): void {
  const entry = invocation.isQuiet ? undefined : invocation.view.descriptor(fd);
  if (!entry) return;
  const shared = entry.count > 1 ? `, shared by ${sharersOf(entry)}` : "";
  invocation.remark(`seek pointer at ${grouped(entry.seekPtr)} of ${grouped(entry.length)}${shared}`);
}

/** The bytes that a command was given as text, or else through a pipe. */
export async function bytesGiven(text: string | undefined, invocation: Invocation): Promise<Uint8Array> {
  if (text !== undefined) return writeEscapes(text);
  if (!invocation.fromTerminal) return await invocation.wholeInput();
  throw new UsageError("TEXT is missing, and nothing is piped in");
}

export const SYSTEM_CALLS: Command[] = [
  command({
    name: "format",
    summary: "erase the disk, and make FILES inodes",
    inHelp: ["Make the calls", "format FILES"],
    details: "For the operator. The directory takes one of the inodes. A snapshot is saved first.",
    params: { files: integer("FILES"), yes, force: flag("--force", "close everyone's files first") },
    looksAtKernel: true,
    async run({ files, yes, force }, invocation) {
      const { sys, view, view: { fileCount } } = invocation;
      if (fileCount > 0 && !yes) {
        view.requireFormattable({ files, force });
        await invocation.confirm(`this erases ${plural(fileCount, "file")}`);
      }
      return result(sys.format(files, { force }), invocation);
    },
  }),
  command({
    name: "open",
    summary: "open a file in mode r, w, w+ or a",
    inHelp: ["Make the calls", "open NAME MODE"],
    details:
      "r reads. w empties the file and writes. w+ keeps it, and reads and writes. a writes at its end.\n" +
      "All but r create the file. It prints the new descriptor.\n" +
      "After rules linux, the modes are those of fopen: r, r+, w, w+, a, a+ and wx.",
    params: {
      name,
      mode: { ...one("MODE", plainWord), complete: ({ view }) => Object.keys(MODES[view.ruleSet]) },
    },
    run: ({ name, mode }, invocation) => result(invocation.sys.open(name, mode), invocation),
  }),
  command({
    name: "read",
    summary: "print up to COUNT bytes",
    inHelp: ["Make the calls", "read FD COUNT"],
    params: { fd: descriptor, count: integer("COUNT") },
    async run({ fd, count }, invocation) {
      const bytes = invocation.sys.must(await invocation.sys.readBytes(fd, count));
      remarkOnPointer(fd, invocation);
      return bytes;
    },
  }),
  command({
    name: "write",
    summary: "write at the seek pointer",
    inHelp: ["Make the calls", "write FD TEXT"],
    details:
      "It adds no newline, and understands \\n, \\t, \\\\ and \\xNN. Without TEXT it writes what is piped in.",
    params: { fd: descriptor, text: optional(text("TEXT")) },
    async run({ fd, text }, invocation) {
      const { sys, view, frame } = invocation;
      const bytes = await bytesGiven(text, invocation);
      const count = await sys.write(fd, bytes);
      if (sys.error?.code === "EPIPE") {
        await invocation.complain(sys.error);
        throw new BrokenPipe();
      }
      const written = await result(count, invocation);
      frame.overhearer?.(view.slot(fd).id, bytes);
      remarkOnPointer(fd, invocation);
      return written;
    },
  }),
  command({
    name: "seek",
    summary: "move the seek pointer",
    inHelp: ["Make the calls", "seek FD OFFSET"],
    details:
      "WHENCE is set (0, the default), cur (1) or end (2). The pointer stays within the file, unless the rules are linux.",
    params: { fd: descriptor, offset: integer("OFFSET"), whence: optional(whence) },
    run: ({ fd, offset, whence }, invocation) =>
      result(invocation.sys.seek(fd, offset, whence ?? 0), invocation),
  }),
  command({
    name: "close",
    summary: "give a descriptor back",
    inHelp: ["Make the calls", "close FD"],
    params: { fd: descriptor },
    run: ({ fd }, invocation) => result(invocation.sys.close(fd), invocation),
  }),
  command({
    name: "delete",
    summary: "delete a file that nobody has open",
    inHelp: ["Make the calls", "delete NAME"],
    params: { name },
    run: ({ name }, invocation) => result(invocation.sys.delete(name), invocation),
  }),
  command({
    name: "fsize",
    summary: "print a file's length",
    inHelp: ["Make the calls", "fsize FD"],
    params: { fd: descriptor },
    run: ({ fd }, invocation) => result(invocation.sys.fsize(fd), invocation),
  }),
].map((declaration) => ({ ...declaration, isSystemCall: true }));

const ADDITION = "This call is our addition: Unix has it, and the assignment does not.";

export const DESCRIPTOR_COMMANDS: Command[] = [
  command({
    name: "dup",
    summary: "copy a descriptor (our addition)",
    details:
      "It prints the lowest free descriptor, which now leads to FD's entry and shares its seek pointer.\n" +
      ADDITION,
    params: { fd: descriptor },
    isSystemCall: true,
    run: ({ fd }, invocation) => result(invocation.sys.dup(fd), invocation),
  }),
  command({
    name: "dup2",
    summary: "copy a descriptor onto TO (our addition)",
    details: "TO is from 0 to 31. If it is open, the same call closes it first.\n" + ADDITION,
    params: { fd: descriptor, to: { ...descriptor, ...integer("TO") } },
    isSystemCall: true,
    run: ({ fd, to }, invocation) => result(invocation.sys.dup2(fd, to), invocation),
  }),
  command({
    name: "pipe",
    summary: "make a pipe (our addition)",
    details: "It prints two descriptors. What is written to the second can be read from the first.\n" +
      ADDITION,
    params: {},
    isSystemCall: true,
    run: async (_, { sys }) => `${sys.must(await sys.pipe()).join(" ")}\n`,
  }),
  // simple_command.ts does all its work.
  command({
    name: "exec",
    summary: "make redirections last",
    details: "exec 3> f opens a file as descriptor 3, and exec 3>&- closes it. " +
      "exec > /dev/tty sends the output to the terminal again.\nWith a COMMAND, it runs that and then ends the thread.",
    params: { command: optional(text("COMMAND")) },
    isSpecial: true,
    run() {},
  }),
];
