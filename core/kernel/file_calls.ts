// The system calls on files.

import { part } from "../base/bytes.ts";
import { SystemError } from "../fs/errors.ts";
import type { FileSystem } from "../fs/file_system.ts";
import { FileTableEntry, MAX_ENTRIES } from "../fs/file_table.ts";
import type { Inode } from "../fs/inode.ts";
import { type Mode, MODES } from "../fs/modes.ts";
import { fileName } from "../fs/names.ts";
import { quote } from "../text/mod.ts";
import type { CallTo } from "./call.ts";
import { isTerminal } from "./channels.ts";
import { entryFor, newDescriptor } from "./descriptor_calls.ts";
import { firstBytes, firstCharacters } from "./step.ts";
import type { Caller, Pause, SystemCall, WaitingCall } from "./syscall.ts";

export interface Stat {
  name: string;
  inode: number;
  length: number;
  count: number;
  flag: number;
  direct: number[];
  indirect: number;
}

// The calls of the assignment. `close` is in descriptor_calls.ts, and `format` in disk_calls.ts.

const open: WaitingCall<"open", number> = {
  traits: [],
  args: ({ name, mode }) => [name, mode].map(firstCharacters),
  file: named,
  check(caller, call) {
    fileName(call.name);
    const mode = modeOf(caller, call);
    newDescriptor(caller, call);
    if (mode !== "r") caller.kernel.requireWriter(caller.tcb);
  },
  waits: (caller, { name, mode }) => waitsToOpen(caller, { name, mode: mode as Mode }),
  afterWaiting: wakeNext,
  run(caller, call) {
    const { kernel: { fs }, tcb } = caller;
    if (!tcb.blocksOthers) fs.fileTable.requireRoom(MAX_ENTRIES / 2); // viewers never crowd others out
    const fd = newDescriptor(caller, call);
    tcb.fds.set(fd, fs.open(fileName(call.name), call.mode as Mode, call.flags));
    return fd;
  },
};

const read: WaitingCall<"read", Uint8Array> = {
  traits: [],
  args: ({ fd, length }) => [fd, length],
  check(_, { length }) {
    if (Number.isInteger(length) && length >= 0) return;
    throw new SystemError("EINVAL", `a count is a whole number from 0 up, not ${length}`);
  },
  waits: () => [], // only the terminal and a pipe make a reader wait
  run(caller, call) {
    const [entry, { length }] = [entryFor("reading", caller, call) as FileTableEntry, call];
    const buffer = call.buffer ??
      new Uint8Array(Math.max(0, Math.min(length, entry.inode.length - entry.seekPtr)));
    return part(buffer, 0, caller.kernel.fs.read(entry, part(buffer, 0, length)));
  },
};

const write: SystemCall<"write", number> = {
  traits: [],
  args: ({ fd, data }) => [fd, firstBytes(data), data.length],
  check: ({ kernel, tcb }) => kernel.requireWriter(tcb),
  run: (caller, call) =>
    caller.kernel.fs.write(entryFor("writing", caller, call) as FileTableEntry, call.data),
};

const seek: SystemCall<"seek", number> = {
  traits: [],
  args: ({ fd, offset, whence }) => [fd, offset, whence],
  run({ kernel, tcb }, call) {
    const entry = tcb.fds.entryOf(call);
    if (entry instanceof FileTableEntry) return kernel.fs.seek(entry, call.offset, call.whence);
    if (!entry.pipe && !isTerminal(entry)) return 0;
    throw new SystemError(
      "ESPIPE",
      `descriptor ${call.fd} leads to ${entry.pipe ? "a pipe" : entry.name}, which has no seek pointer`,
    );
  },
};

const deleteFile: SystemCall<"delete", number> = {
  traits: ["needs closed files"],
  args: ({ name }) => [firstCharacters(name)],
  file: named,
  check: ({ kernel, tcb }) => kernel.requireWriter(tcb),
  run({ kernel }, { name }) {
    kernel.fs.delete(fileName(name));
    return 0;
  },
};

const fsize: SystemCall<"fsize", number> = {
  traits: ["minor"],
  args: ({ fd }) => [fd],
  run({ kernel, tcb }, call) {
    const entry = tcb.fds.entryOf(call);
    if (entry instanceof FileTableEntry) return entry.inode.length;
    if (kernel.rules.ruleSet === "linux") return 0;
    throw new SystemError(
      "EBADF",
      `descriptor ${call.fd} leads to ${entry.pipe ? "a pipe" : entry.name}, which has no size`,
    );
  },
};

// Our additions.

const list: SystemCall<"list", Stat[]> = {
  traits: [],
  run: ({ kernel: { fs } }) => fs.files().map((inode) => statOf(fs, inode)),
};

const stat: SystemCall<"stat", Stat> = {
  traits: [],
  args: ({ name }) => [firstCharacters(name)],
  file: named,
  run: ({ kernel: { fs } }, { name }) => statOf(fs, fs.lookUp(fileName(name))),
};

const rename: SystemCall<"rename", number> = {
  traits: ["needs closed files"],
  args: ({ from, to }) => [from, to].map(firstCharacters),
  file: (_, { from }) => firstCharacters(from),
  check: ({ kernel, tcb }) => kernel.requireWriter(tcb),
  run({ kernel }, { from, to }) {
    kernel.fs.rename(fileName(from), fileName(to));
    kernel.openQueue.wake(fileName(from));
    return 0;
  },
};

const put: WaitingCall<"put", number> = {
  traits: [],
  args: ({ name, mode, data }) => [firstCharacters(name), mode, firstBytes(data), data.length],
  file: named,
  check({ kernel, tcb }, { name }) {
    fileName(name);
    kernel.requireWriter(tcb);
  },
  waits: waitsToOpen,
  afterWaiting: wakeNext,
  run({ kernel }, { name, mode, data }) {
    kernel.fs.put(fileName(name), data, { append: mode === "a" });
    return data.length;
  },
};

export const FILE_CALLS = {
  open,
  read,
  write,
  seek,
  delete: deleteFile,
  fsize,
  list,
  stat,
  rename,
  put,
};

function named(_: Caller, { name }: { name: string }): string {
  return firstCharacters(name);
}

/** Under exclusive sharing, an open that conflicts stands in its file's queue. */
function waitsToOpen({ kernel, tcb }: Caller, { name, mode }: { name: string; mode: Mode }): Iterable<Pause> {
  if (kernel.sharing === "unix") return [];
  const request = { thread: tcb, name: fileName(name), mode };
  return kernel.openQueue.mustWait(request) ? kernel.openQueue.waits(request) : [];
}

/** Not as it leaves the queue: the file looks free until the call has opened it. */
function wakeNext({ kernel }: Caller, { name }: { name: string }): void {
  kernel.openQueue.wake(fileName(name));
}

/** Throws unless the kernel's rules have that mode. */
export function modeOf({ kernel }: Caller, { mode }: CallTo<"open">): Mode {
  const modes = MODES[kernel.rules.ruleSet];
  if (Object.hasOwn(modes, mode)) return mode as Mode;
  const [last, ...others] = Object.keys(modes).reverse();
  throw new SystemError(
    "EINVAL",
    `the mode is ${others.reverse().join(", ")} or ${last}, not ${quote(mode)}`,
  );
}

function statOf(fs: FileSystem, inode: Inode): Stat {
  const { iNumber, length, count, flag, direct, indirect } = inode;
  return { name: fs.nameOf(inode), inode: iNumber, length, count, flag, direct: [...direct], indirect };
}
