// A thread's system calls. Each is atomic. One that fails returns -1, changes nothing, and leaves the
// cause in `error`. Those that may have to wait return a promise. All of them go through syscall.ts.

import type { Signal } from "../base/signal.ts";
import { messageOf, SystemError } from "../fs/errors.ts";
import { toBytes } from "../text/mod.ts";
import * as disk from "./disk_calls.ts";
import * as files from "./file_calls.ts";
import type { KernelInternals } from "./internals.ts";
import { type Caller, syscall, waitingSyscall } from "./syscall.ts";
import type { TCB, ThreadOptions } from "./tcb.ts";
import { STDERR, STDIN, STDOUT } from "./terminal.ts";
import * as terminal from "./terminal_calls.ts";
import * as threads from "./thread_calls.ts";
import type { Wait } from "./wait.ts";

export type Program = (sys: SysLib, args: string[]) => unknown;

export interface ExecOptions extends Pick<ThreadOptions, "name" | "terminal" | "endsWithParent"> {
  args?: string[];
}

export class SysLib implements Caller {
  /** Why the latest call returned -1. */
  error: SystemError | undefined;
  /** The disk was saved before this thread started, so its formats need not save it again. */
  snapshotSaved = false;

  constructor(readonly kernel: KernelInternals, readonly tcb: TCB) {}

  /** For those who prefer exceptions: `sys.must(sys.close(fd))` throws the latest failure in place of -1. */
  must<T>(value: T | -1): T {
    if (value !== -1) return value;
    throw this.tcb.errno ??
      new SystemError("EINVAL", "the value is -1, but no call of this thread has failed");
  }

  // The eight calls of the assignment.

  format(files: number, { force }: disk.FormatOptions = {}): number {
    return syscall(this, disk.format, { files, force, snapshotSaved: this.snapshotSaved });
  }

  open(name: string, mode: string): Promise<number> {
    return waitingSyscall(this, files.open, { name, mode });
  }

  read(fd: number, buffer: Uint8Array): Promise<number> {
    return this.#read({ fd, count: buffer.length, bufferFor: () => buffer });
  }

  /** Text is written as UTF-8. */
  write(fd: number, data: Uint8Array | string): number {
    const call = fd === STDOUT || fd === STDERR ? terminal.write : files.write;
    return syscall(this, call, { fd, bytes: toBytes(data) });
  }

  seek(fd: number, offset: number, whence: number): number {
    return syscall(this, files.seek, { fd, offset, whence });
  }

  close(fd: number): number {
    return syscall(this, files.close, { fd });
  }

  delete(name: string): number {
    return syscall(this, files.deleteFile, { name });
  }

  fsize(fd: number): number {
    return syscall(this, files.fsize, { fd });
  }

  // Threads.

  /** Runs a program in a child thread, which has a copy of this one's descriptors. Returns its tid. */
  exec(program: Program, { args = [], ...options }: ExecOptions = {}): number {
    const name = options.name ?? (program.name || this.tcb.name);
    const start = (thread: TCB) => {
      const child = new SysLib(this.kernel, thread);
      Promise.resolve()
        .then(() => program(child, args))
        .then(() => 0, (error) => {
          child.cerr(`${name}: ${messageOf(error)}\n`);
          return 1;
        })
        .then((status) => thread.terminated || child.exit({ status }));
    };
    return syscall(this, threads.exec, { options: { ...options, name }, start });
  }

  /** The tid of a child that ended, before this call or during it. */
  join(): Promise<number> {
    return waitingSyscall(this, threads.join, undefined);
  }

  /** Ends the thread and closes all that it holds. Its later calls fail with ESRCH. */
  exit({ status = 0, leavesJobs = false }: Partial<threads.ExitRequest> = {}): number {
    return syscall(this, threads.exit, { status, leavesJobs });
  }

  sleep(milliseconds: number): Promise<number> {
    return waitingSyscall(this, threads.sleep, { milliseconds });
  }

  // The terminal.

  /** A line without its newline, or null at the end of input. */
  cin(prompt = ""): Promise<string | null | -1> {
    return waitingSyscall(this, terminal.cin, { prompt });
  }

  cout(text: string): number {
    return Math.min(0, this.write(STDOUT, text));
  }

  cerr(text: string): number {
    return Math.min(0, this.write(STDERR, text));
  }

  // The raw disk.

  rawread(block: number, buffer: Uint8Array): number {
    return syscall(this, disk.rawread, { block, bytes: buffer });
  }

  rawwrite(block: number, bytes: Uint8Array): number {
    return syscall(this, disk.rawwrite, { block, bytes });
  }

  sync(): Promise<number> {
    return waitingSyscall(this, disk.sync, undefined);
  }

  // Our additions.

  /** `read` into a new buffer that is no larger than what there is to read. */
  async readBytes(fd: number, count: number): Promise<Uint8Array | -1> {
    let bytes!: Uint8Array;
    return await this.#read({ fd, count, bufferFor: (size) => bytes = new Uint8Array(size) }) < 0
      ? -1
      : bytes;
  }

  /** Makes the lowest free descriptor lead to the entry of `fd`, and returns it. */
  dup(fd: number): number {
    return syscall(this, files.dup, { fd });
  }

  /** Makes `to` lead to the entry of `fd`, and returns it. If `to` was open, it is closed first. */
  dup2(fd: number, to: number): number {
    return syscall(this, files.dup2, { fd, to });
  }

  list(): files.Stat[] | -1 {
    return syscall(this, files.list, undefined);
  }

  stat(name: string): files.Stat | -1 {
    return syscall(this, files.stat, { name });
  }

  rename(from: string, to: string): number {
    return syscall(this, files.rename, { from, to });
  }

  /** Replaces a file's bytes or appends to them, all or nothing. It waits as `open` would. */
  put(
    name: string,
    data: Uint8Array | string,
    { append = false }: { append?: boolean } = {},
  ): Promise<number> {
    return waitingSyscall(this, files.put, { name, mode: append ? "a" : "w", bytes: toBytes(data) });
  }

  /** Like `join`, but for one child, and it returns the status with which that ended. */
  wait(tid: number): Promise<number> {
    return waitingSyscall(this, threads.wait, { tid });
  }

  kill(tid: number): number {
    return syscall(this, threads.kill, { tid });
  }

  /** Puts another image in the disk's place, and closes everyone's files. */
  load(image: Uint8Array, options: disk.LoadOptions = {}): number {
    return syscall(this, disk.load, { image, ...options });
  }

  // These are no system calls. They throw a SystemError when they fail.

  /** Sets what others call this thread. */
  setName(name: string): void {
    this.tcb.name = name;
  }

  /** Lets other threads run if this one has had its turn. Ctrl-C strikes here. */
  takeTurn(): Promise<void> {
    return this.tcb.takeTurn();
  }

  /** Waits for something outside the kernel. `ps` shows that meanwhile, and Ctrl-C ends the wait. */
  waitFor<T = void>(wait: Wait, until: Promise<T> | Signal, options?: { isPrivate?: boolean }): Promise<T> {
    return this.tcb.wait(wait, until, options) as Promise<T>;
  }

  /** For the operator: saves the disk, and starts a thread that may then format it as often as it likes. */
  spawnAfterSnapshot(reason: string, options: Pick<ThreadOptions, "name" | "terminal">): SysLib {
    this.tcb.requireAlive();
    this.kernel.requireDiskWriter(this.tcb, "format the disk");
    this.kernel.store?.beforeErasing(reason);
    const thread = this.kernel.threads.spawn({ ...options, role: "operator" });
    return Object.assign(new SysLib(this.kernel, thread), { snapshotSaved: true });
  }

  #read(request: files.ReadRequest): Promise<number> {
    return waitingSyscall(this, request.fd === STDIN ? terminal.read : files.read, request);
  }
}

const NO_CALLS = ["error", "must", "setName", "takeTurn", "waitFor", "spawnAfterSnapshot"] as const;

type CallName = Exclude<keyof SysLib, "kernel" | "tcb" | "snapshotSaved" | typeof NO_CALLS[number]>;

export function isSystemCall(method: string): boolean {
  return !NO_CALLS.some((name) => name === method);
}

/**
 * SysLib without its ways round the system calls. Shell commands get only this. Each call may first have to wait
 * for its turn, so its result must be awaited.
 */
export type SystemCalls =
  & Pick<SysLib, typeof NO_CALLS[number]>
  & {
    [Name in CallName]: (
      ...args: Parameters<SysLib[Name]>
    ) => ReturnType<SysLib[Name]> | Promise<Awaited<ReturnType<SysLib[Name]>>>;
  };

/** A whole file, by way of `open`, `read` and `close`. Throws a SystemError. */
export async function readFile(sys: SystemCalls, name: string): Promise<Uint8Array> {
  const fd = sys.must(await sys.open(name, "r"));
  try {
    return sys.must(await sys.readBytes(fd, sys.must(await sys.fsize(fd))));
  } finally {
    await sys.close(fd);
  }
}
