// The system calls on files.

import { SystemError } from "../fs/errors.ts";
import type { FileSystem } from "../fs/file_system.ts";
import { type FileTableEntry, MAX_ENTRIES, type Mode, MODES } from "../fs/file_table.ts";
import type { Inode } from "../fs/inode.ts";
import { fileName } from "../fs/names.ts";
import { quote } from "../text/mod.ts";
import { firstBytes, firstCharacters } from "./step.ts";
import type { Caller, Pause, SystemCall, WaitingCall } from "./syscall.ts";
import type { TCB } from "./tcb.ts";

export interface Stat {
  name: string;
  inode: number;
  length: number;
  count: number;
  flag: number;
  direct: number[];
  indirect: number;
}

export interface ReadRequest {
  fd: number;
  count: number;
  /** Where the bytes go, once it is known how many there are. */
  bufferFor(size: number): Uint8Array;
}

export interface WriteRequest {
  fd: number;
  bytes: Uint8Array;
}

// The calls of the assignment. Its eighth, `format`, is in disk_calls.ts.

export const open: WaitingCall<{ name: string; mode: string }, number> = {
  name: "open",
  args: ({ name, mode }) => [name, mode].map(firstCharacters),
  file: named,
  check({ kernel, tcb }, { name, mode }) {
    fileName(name);
    requireMode(mode);
    tcb.freeDescriptor();
    if (mode !== "r") kernel.requireWriter(tcb);
  },
  waits: (caller, { name, mode }) => waitsToOpen(caller, { name, mode: mode as Mode }),
  afterWaiting: wakeNext,
  run({ kernel: { fs }, tcb }, { name, mode }) {
    if (!tcb.blocksOthers) fs.fileTable.requireRoom(MAX_ENTRIES / 2); // viewers never crowd others out
    const fd = tcb.freeDescriptor();
    tcb.hold(fd, fs.open(fileName(name), mode as Mode));
    return fd;
  },
};

export const read: WaitingCall<ReadRequest, number> = {
  name: "read",
  args: ({ fd, count }) => [fd, count],
  file: behindDescriptor,
  check(_, { count }) {
    if (Number.isInteger(count) && count >= 0) return;
    throw new SystemError("EINVAL", `a count is a whole number from 0 up, not ${count}`);
  },
  waits: () => [], // only the terminal makes a reader wait
  run({ kernel, tcb }, { fd, count, bufferFor }) {
    const entry = entryFor("reading", tcb, fd);
    return kernel.fs.read(entry, bufferFor(Math.min(count, entry.inode.length - entry.seekPtr)));
  },
};

export const write: SystemCall<WriteRequest, number> = {
  name: "write",
  args: ({ fd, bytes }) => [fd, firstBytes(bytes), bytes.length],
  file: behindDescriptor,
  check: ({ kernel, tcb }) => kernel.requireWriter(tcb),
  run: ({ kernel, tcb }, { fd, bytes }) => kernel.fs.write(entryFor("writing", tcb, fd), bytes),
};

export const seek: SystemCall<{ fd: number; offset: number; whence: number }, number> = {
  name: "seek",
  args: ({ fd, offset, whence }) => [fd, offset, whence],
  file: behindDescriptor,
  run: ({ kernel, tcb }, { fd, offset, whence }) => kernel.fs.seek(tcb.entry(fd), offset, whence),
};

export const close: SystemCall<{ fd: number }, number> = {
  name: "close",
  args: ({ fd }) => [fd],
  file: behindDescriptor,
  run({ kernel, tcb }, { fd }) {
    kernel.closeDescriptor(tcb, fd);
    return 0;
  },
};

export const deleteFile: SystemCall<{ name: string }, number> = {
  name: "delete",
  args: ({ name }) => [firstCharacters(name)],
  file: named,
  check: ({ kernel, tcb }) => kernel.requireWriter(tcb),
  run({ kernel }, { name }) {
    kernel.fs.delete(fileName(name));
    return 0;
  },
};

export const fsize: SystemCall<{ fd: number }, number> = {
  name: "fsize",
  args: ({ fd }) => [fd],
  file: behindDescriptor,
  run: ({ tcb }, { fd }) => tcb.entry(fd).inode.length,
};

// Our additions.

/** The copy leads to the same entry, so the two descriptors have one seek pointer. */
export const dup: SystemCall<{ fd: number }, number> = {
  name: "dup",
  args: ({ fd }) => [fd],
  file: behindDescriptor,
  run({ tcb }, { fd }) {
    const entry = tcb.entry(fd);
    const copy = tcb.freeDescriptor();
    tcb.hold(copy, entry);
    return copy;
  },
};

export const dup2: SystemCall<{ fd: number; to: number }, number> = {
  name: "dup2",
  args: ({ fd, to }) => [fd, to],
  file: behindDescriptor,
  run({ kernel, tcb }, { fd, to }) {
    const entry = tcb.entry(fd);
    tcb.requireFileDescriptor(to);
    if (tcb.ftEnt[to] === entry) return to;
    if (tcb.ftEnt[to]) kernel.closeDescriptor(tcb, to);
    tcb.hold(to, entry);
    return to;
  },
};

export const list: SystemCall<void, Stat[]> = {
  name: "list",
  run: ({ kernel: { fs } }) => fs.files().map((inode) => statOf(fs, inode)),
};

export const stat: SystemCall<{ name: string }, Stat> = {
  name: "stat",
  args: ({ name }) => [firstCharacters(name)],
  file: named,
  run: ({ kernel: { fs } }, { name }) => statOf(fs, fs.lookUp(fileName(name))),
};

export const rename: SystemCall<{ from: string; to: string }, number> = {
  name: "rename",
  args: ({ from, to }) => [from, to].map(firstCharacters),
  file: (_, { from }) => firstCharacters(from),
  check: ({ kernel, tcb }) => kernel.requireWriter(tcb),
  run({ kernel }, { from, to }) {
    kernel.fs.rename(fileName(from), fileName(to));
    kernel.openQueue.wake(fileName(from));
    return 0;
  },
};

export const put: WaitingCall<{ name: string; mode: "w" | "a"; bytes: Uint8Array }, number> = {
  name: "put",
  args: ({ name, mode, bytes }) => [firstCharacters(name), mode, firstBytes(bytes), bytes.length],
  file: named,
  check({ kernel, tcb }, { name }) {
    fileName(name);
    kernel.requireWriter(tcb);
  },
  waits: waitsToOpen,
  afterWaiting: wakeNext,
  run({ kernel }, { name, mode, bytes }) {
    kernel.fs.put(fileName(name), bytes, { append: mode === "a" });
    return bytes.length;
  },
};

function named(_: Caller, { name }: { name: string }): string {
  return firstCharacters(name);
}

function behindDescriptor({ kernel, tcb }: Caller, { fd }: { fd: number }): string | undefined {
  const entry = tcb.ftEnt[fd];
  return entry ? kernel.fs.nameOf(entry.inode) : undefined;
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

function requireMode(mode: string): void {
  if (MODES.includes(mode as Mode)) return;
  throw new SystemError("EINVAL", `the mode is r, w, w+ or a, not ${quote(mode)}`);
}

function entryFor(use: "reading" | "writing", thread: TCB, fd: number): FileTableEntry {
  const entry = thread.entry(fd);
  if (entry.mode === "w+" || (entry.mode === "r") === (use === "reading")) return entry;
  throw new SystemError("EBADF", `descriptor ${fd} is open in mode ${entry.mode}, which is not for ${use}`);
}

function statOf(fs: FileSystem, inode: Inode): Stat {
  const { iNumber, length, count, flag, direct, indirect } = inode;
  return { name: fs.nameOf(inode), inode: iNumber, length, count, flag, direct: [...direct], indirect };
}
