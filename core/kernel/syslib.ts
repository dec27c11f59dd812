// A thread's system calls. Each is atomic. One that fails returns -1, changes nothing, and leaves the
// cause in `error`. Those that may have to wait return a promise.

import { messageOf, SystemError } from "../fs/errors.ts";
import { type FileTableEntry, MAX_ENTRIES, type Mode, MODES } from "../fs/file_table.ts";
import { type Inode, MAX_FILE_SIZE } from "../fs/inode.ts";
import { fileName } from "../fs/names.ts";
import { grouped, quote, toBytes, utf8 } from "../text.ts";
import * as disk from "./disk_calls.ts";
import { Caller } from "./system_call.ts";
import { STDERR, STDIN, STDOUT, type ThreadOptions } from "./tcb.ts";

export type Program = (sys: SysLib, args: string[]) => unknown;

export interface ExecOptions extends Pick<ThreadOptions, "name" | "terminal" | "endsWithParent"> {
  args?: string[];
}

export interface Stat {
  name: string;
  inode: number;
  length: number;
  count: number;
  flag: number;
  direct: number[];
  indirect: number;
}

/** About 24 days: the most that a timer can count. */
const MAX_SLEEP_MS = 2 ** 31 - 1;

export class SysLib extends Caller {
  // The eight calls of the assignment.

  format(files: number, options: disk.FormatOptions = {}): number {
    return this.call(["format", files], () => disk.format(this, { files, ...options }));
  }

  open(name: string, mode: string): Promise<number> {
    return this.slowCall(["open", name, mode], (transact) => {
      const request = { name: fileName(name), mode: checkMode(mode) };
      this.tcb.freeDescriptor(); // a full table fails now, not after a wait
      return this.#inTurn(request, () =>
        transact(() => {
          const fd = this.tcb.freeDescriptor();
          if (!this.tcb.holdsFirmly) this.kernel.fs.fileTable.requireRoom(MAX_ENTRIES / 2); // never crowd others out
          this.tcb.hold(fd, this.kernel.fs.open(request.name, request.mode));
          return fd;
        }));
    });
  }

  read(fd: number, buffer: Uint8Array): Promise<number> {
    return this.#read({ fd, count: buffer.length }, () => buffer);
  }

  /** Text is written as UTF-8. */
  write(fd: number, data: Uint8Array | string): number {
    const bytes = toBytes(data);
    return this.call(["write", fd, bytes, bytes.length], () => {
      if (fd === STDOUT || fd === STDERR) {
        if (bytes.length > MAX_FILE_SIZE) {
          throw new SystemError("EFBIG", `the limit on one write is ${grouped(MAX_FILE_SIZE)} bytes`);
        }
        this.tcb.terminal.write(fd, bytes);
        return bytes.length;
      }
      this.kernel.requireWriter(this.tcb);
      return this.kernel.fs.write(this.#entryFor("writing", fd), bytes);
    });
  }

  seek(fd: number, offset: number, whence: number): number {
    return this.call(
      ["seek", fd, offset, whence],
      () => this.kernel.fs.seek(this.tcb.entry(fd), offset, whence),
    );
  }

  close(fd: number): number {
    return this.call(["close", fd], () => this.kernel.close(this.tcb, this.tcb.entry(fd)));
  }

  delete(name: string): number {
    return this.call(["delete", name], () => {
      this.kernel.requireWriter(this.tcb);
      this.kernel.fs.delete(fileName(name));
    });
  }

  fsize(fd: number): number {
    return this.call(["fsize", fd], () => this.tcb.entry(fd).inode.length);
  }

  // Threads.

  /** Runs a program in a child thread, which has a copy of this one's descriptors. Returns its tid. */
  exec(program: Program, { args = [], ...options }: ExecOptions = {}): number {
    const name = options.name ?? (program.name || this.tcb.name);
    return this.call(["exec", name], () => {
      const child = this.kernel.spawn({ ...options, name, parent: this.tcb });
      Promise.resolve()
        .then(() => program(child, args))
        .catch((error) => child.cerr(`${name}: ${messageOf(error)}\n`))
        .finally(() => child.exit());
      return child.tcb.tid;
    });
  }

  join(): Promise<number> {
    return this.slowCall(["join"], () => this.kernel.threads.join(this.tcb));
  }

  /** Ends the thread and closes all that it holds. Its later calls fail. */
  exit(): number {
    return this.call(["exit"], () => this.kernel.threads.end(this.tcb));
  }

  sleep(milliseconds: number): Promise<number> {
    return this.slowCall(["sleep", milliseconds], async () => {
      if (!(milliseconds >= 0 && milliseconds <= MAX_SLEEP_MS)) {
        throw new SystemError(
          "EINVAL",
          `a sleep lasts 0 to ${grouped(MAX_SLEEP_MS)} ms, not ${milliseconds}`,
        );
      }
      const { promise, resolve } = Promise.withResolvers<void>();
      const timer = setTimeout(resolve, milliseconds);
      await this.tcb.wait({ what: "sleep" }, promise).finally(() => clearTimeout(timer));
      return 0;
    });
  }

  // The terminal.

  /** A line without its newline, or null at the end of input. */
  cin(prompt = ""): Promise<string | null | -1> {
    return this.slowCall(["cin"], () => this.#readLine(prompt));
  }

  cout(text: string): number {
    return Math.min(0, this.write(STDOUT, text));
  }

  cerr(text: string): number {
    return Math.min(0, this.write(STDERR, text));
  }

  // The raw disk.

  rawread(block: number, buffer: Uint8Array): number {
    return this.call(["rawread", block], () => disk.rawread(this, { block, buffer }));
  }

  rawwrite(block: number, bytes: Uint8Array): number {
    return this.call(["rawwrite", block], () => disk.rawwrite(this, { block, bytes }));
  }

  sync(): Promise<number> {
    return this.slowCall(["sync"], () => this.tcb.wait({ what: "sync" }, this.kernel.sync()).then(() => 0));
  }

  // Our additions.

  /** `read` into a new buffer that is no larger than what there is to read. */
  async readBytes(fd: number, count: number): Promise<Uint8Array | -1> {
    let bytes!: Uint8Array;
    return await this.#read({ fd, count }, (size) => bytes = new Uint8Array(size)) < 0 ? -1 : bytes;
  }

  list(): Stat[] | -1 {
    return this.call(["list"], () => this.kernel.fs.files().map((inode) => this.#stat(inode)));
  }

  stat(name: string): Stat | -1 {
    return this.call(["stat", name], () => this.#stat(this.kernel.fs.lookUp(fileName(name))));
  }

  rename(from: string, to: string): number {
    return this.call(["rename", from, to], () => {
      this.kernel.requireWriter(this.tcb);
      this.kernel.fs.rename(fileName(from), fileName(to));
      this.kernel.openQueue.wake(fileName(from));
    });
  }

  /** Replaces a file's bytes or appends to them, all or nothing. It waits as `open` would. */
  put(
    name: string,
    data: Uint8Array | string,
    { append = false }: { append?: boolean } = {},
  ): Promise<number> {
    const bytes = toBytes(data);
    const mode = append ? "a" : "w";
    return this.slowCall(["put", name, mode, bytes, bytes.length], (transact) => {
      const file = fileName(name);
      return this.#inTurn({ name: file, mode }, () => {
        transact(() => this.kernel.fs.put(file, bytes, { append }));
        return bytes.length;
      });
    });
  }

  kill(tid: number): number {
    return this.call(["kill", tid], () => this.kernel.threads.kill(this.tcb, tid));
  }

  /** Puts another image in the disk's place, and closes everyone's files. */
  load(image: Uint8Array, options: disk.LoadOptions = {}): number {
    return this.call(["load"], () => disk.load(this, { image, ...options }));
  }

  /** Runs `open` now, or once the sharing rule allows. Rights may change during a wait. */
  #inTurn<T>({ name, mode }: { name: string; mode: Mode }, open: () => T): T | Promise<T> {
    const { kernel, tcb } = this;
    const request = { thread: tcb, name, mode };
    if (mode !== "r") kernel.requireWriter(tcb);
    if (!kernel.openQueue.mustWait(request)) return open();
    return kernel.openQueue.admit(request, () => {
      if (mode !== "r") kernel.requireWriter(tcb);
      return open();
    });
  }

  #read(
    { fd, count }: { fd: number; count: number },
    bufferFor: (size: number) => Uint8Array,
  ): Promise<number> {
    return this.slowCall(["read", fd, count], (transact) => {
      if (!Number.isInteger(count) || count < 0) {
        throw new SystemError("EINVAL", `a count is a whole number from 0 up, not ${count}`);
      }
      if (fd === STDIN) return this.#readTerminal(count, bufferFor);
      return transact(() => {
        const entry = this.#entryFor("reading", fd);
        return this.kernel.fs.read(entry, bufferFor(Math.min(count, entry.inode.length - entry.seekPtr)));
      });
    });
  }

  async #readTerminal(count: number, bufferFor: (size: number) => Uint8Array): Promise<number> {
    let typed = this.tcb.unread ?? new Uint8Array();
    if (typed.length === 0 && count > 0) {
      const line = await this.#readLine("");
      if (line !== null) typed = utf8(`${line}\n`);
    }
    const taken = typed.subarray(0, count);
    bufferFor(taken.length).set(taken);
    this.tcb.unread = typed.subarray(taken.length);
    return taken.length;
  }

  async #readLine(prompt: string): Promise<string | null> {
    const { tcb } = this;
    tcb.throwIfInterrupted();
    if (!tcb.terminal.readLine) return null;
    return await tcb.wait({ what: "input" }, tcb.terminal.readLine(prompt)) ?? null;
  }

  #entryFor(use: "reading" | "writing", fd: number): FileTableEntry {
    const entry = this.tcb.entry(fd);
    if (entry.mode === "w+" || (entry.mode === "r") === (use === "reading")) return entry;
    throw new SystemError("EBADF", `descriptor ${fd} is open in mode ${entry.mode}, which is not for ${use}`);
  }

  #stat(inode: Inode): Stat {
    const { iNumber, length, count, flag, direct, indirect } = inode;
    return {
      name: this.kernel.fs.nameOf(inode),
      inode: iNumber,
      length,
      count,
      flag,
      direct: [...direct],
      indirect,
    };
  }
}

function checkMode(mode: string): Mode {
  if (MODES.includes(mode as Mode)) return mode as Mode;
  throw new SystemError("EINVAL", `the mode is r, w, w+ or a, not ${quote(mode)}`);
}

/** A whole file, by way of `open`, `read` and `close`. Throws a SystemError. */
export async function readFile(sys: SysLib, name: string): Promise<Uint8Array> {
  const fd = sys.must(await sys.open(name, "r"));
  try {
    return sys.must(await sys.readBytes(fd, sys.must(sys.fsize(fd))));
  } finally {
    sys.close(fd);
  }
}
