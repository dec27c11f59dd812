// The system calls on files.

import { part } from "../base/bytes.ts";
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

// The calls of the assignment. Its eighth, `format`, is in disk_calls.ts.

const open: WaitingCall<"open", number> = {
  traits: [],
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

const read: WaitingCall<"read", Uint8Array> = {
  traits: [],
  args: ({ fd, length }) => [fd, length],
  file: behindDescriptor,
  check(_, { length }) {
    if (Number.isInteger(length) && length >= 0) return;
    throw new SystemError("EINVAL", `a count is a whole number from 0 up, not ${length}`);
  },
  waits: () => [], // only the terminal makes a reader wait
  run({ kernel, tcb }, { fd, length, buffer }) {
    const entry = entryFor("reading", tcb, fd);
    buffer ??= new Uint8Array(Math.min(length, entry.inode.length - entry.seekPtr));
    return part(buffer, 0, kernel.fs.read(entry, part(buffer, 0, length)));
  },
};

const write: SystemCall<"write", number> = {
  traits: [],
  args: ({ fd, data }) => [fd, firstBytes(data), data.length],
  file: behindDescriptor,
  check: ({ kernel, tcb }) => kernel.requireWriter(tcb),
  run: ({ kernel, tcb }, { fd, data }) => kernel.fs.write(entryFor("writing", tcb, fd), data),
};

const seek: SystemCall<"seek", number> = {
  traits: [],
  args: ({ fd, offset, whence }) => [fd, offset, whence],
  file: behindDescriptor,
  run: ({ kernel, tcb }, { fd, offset, whence }) => kernel.fs.seek(tcb.entry(fd), offset, whence),
};

const close: SystemCall<"close", number> = {
  traits: ["minor"],
  args: ({ fd }) => [fd],
  file: behindDescriptor,
  run({ kernel, tcb }, { fd }) {
    kernel.closeDescriptor(tcb, fd);
    return 0;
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
  file: behindDescriptor,
  run: ({ tcb }, { fd }) => tcb.entry(fd).inode.length,
};

// Our additions.

/** The copy leads to the same entry, so the two descriptors have one seek pointer. */
const dup: SystemCall<"dup", number> = {
  traits: ["copies a descriptor"],
  args: ({ fd }) => [fd],
  file: behindDescriptor,
  run({ tcb }, { fd }) {
    const entry = tcb.entry(fd);
    const copy = tcb.freeDescriptor();
    tcb.hold(copy, entry);
    return copy;
  },
};

const dup2: SystemCall<"dup2", number> = {
  traits: ["copies a descriptor"],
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
  close,
  delete: deleteFile,
  fsize,
  dup,
  dup2,
  list,
  stat,
  rename,
  put,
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
