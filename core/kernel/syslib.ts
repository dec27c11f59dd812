// A thread's system calls. Each is atomic. One that fails returns -1, changes nothing, and leaves the
// cause in `error`. Those that may have to wait return a promise. All of them go through `perform`.

import { messageOf, SystemError } from "../fs/errors.ts";
import { toBytes } from "../text/mod.ts";
import type { Call, CallName, CallTo, ExecRequest, ExitOptions, LoadOptions } from "./call.ts";
import { Channel } from "./channels.ts";
import type { Stat } from "./file_calls.ts";
import type { KernelInternals } from "./internals.ts";
import { perform, type ResultOf } from "./perform.ts";
import type { Caller } from "./syscall.ts";
import type { TCB, ThreadOptions } from "./tcb.ts";
import { STDERR, STDOUT } from "./terminal.ts";
import { BROKEN_PIPE } from "./thread_table.ts";
import type { Wait } from "./wait.ts";

export type Program = (sys: SysLib, args: string[]) => unknown;

export interface ExecOptions extends Partial<Omit<ExecRequest, "start">> {
  args?: string[];
}

/** The write end of a pipe. It is a number like any other, but `write` may have to wait there. */
export type PipeDescriptor = number & { readonly mayWait: true };

export class SysLib implements Caller {
  /** Why the latest call returned -1. */
  error: SystemError | undefined;
  snapshotSaved = false;
  /** As SIGPIPE would. It is so for a program that `exec` has started. */
  endsAtBrokenPipe = false;
  /** The latest `write` that waits. A program need not await it: the next ones queue behind it, and so does its end. */
  #writing: Promise<number> | undefined;

  constructor(readonly kernel: KernelInternals, readonly tcb: TCB) {}

  /** For those who prefer exceptions: `sys.must(sys.close(fd))` throws the latest failure in place of -1. */
  must<T>(value: T | -1): T {
    if (value !== -1) return value;
    throw this.tcb.errno ??
      new SystemError("EINVAL", "the value is -1, but no call of this thread has failed");
  }

  // The eight calls of the assignment.

  format(files: number, { force }: { force?: boolean } = {}): number {
    return this.make({ call: "format", files, force });
  }

  open(name: string, mode: string): Promise<number> {
    return this.make({ call: "open", name, mode });
  }

  async read(fd: number, buffer: Uint8Array): Promise<number> {
    const bytes = await this.make({ call: "read", fd, length: buffer.length, buffer });
    return bytes === -1 ? -1 : bytes.length;
  }

  /** Text is written as UTF-8. If a pipe has no room for all of it, this returns a promise. */
  write(fd: PipeDescriptor, data: Uint8Array | string): number | Promise<number>;
  write(fd: number, data: Uint8Array | string): number;
  write(fd: number, data: Uint8Array | string): number | Promise<number> {
    const entry = this.tcb.fds.at(fd);
    const write = () => this.#writeAll({ call: "write", fd, data: toBytes(data) });
    const written = this.#writing && entry instanceof Channel && entry.pipe
      ? this.#writing.then(write)
      : write();
    if (typeof written === "number") return written;
    const writing: Promise<number> = written.finally(() =>
      this.#writing === writing && (this.#writing = undefined)
    );
    return this.#writing = writing;
  }

  seek(fd: number, offset: number, whence: number): number {
    return this.make({ call: "seek", fd, offset, whence });
  }

  close(fd: number): number {
    return this.make({ call: "close", fd });
  }

  delete(name: string): number {
    return this.make({ call: "delete", name });
  }

  fsize(fd: number): number {
    return this.make({ call: "fsize", fd });
  }

  // Threads.

  /** Runs a program in a child thread, which has a copy of this one's descriptors. Returns its tid. */
  exec(program: Program, { args = [], ...options }: ExecOptions = {}): number {
    const name = options.name ?? (program.name || this.tcb.name);
    const start = (tid: number) => {
      const child = new SysLib(this.kernel, this.kernel.threads.get(tid));
      child.endsAtBrokenPipe = true;
      Promise.resolve()
        .then(() => program(child, args))
        .then(() => 0, (error) => {
          child.cerr(`${name}: ${messageOf(error)}\n`);
          return 1;
        })
        .then((status) =>
          after(child.#writing ?? 0, () => child.tcb.terminated ? 0 : child.exit({ status }))
        );
    };
    return this.make({ call: "exec", ...options, name, start });
  }

  /** The tid of a child that ended, before this call or during it. */
  join(): Promise<number> {
    return this.make({ call: "join" });
  }

  /** Ends the thread and closes all that it holds. Its later calls fail with ESRCH. */
  exit({ status, leavesJobs }: ExitOptions = {}): number {
    return this.make({ call: "exit", status, leavesJobs });
  }

  sleep(milliseconds: number): Promise<number> {
    return this.make({ call: "sleep", milliseconds });
  }

  // The terminal.

  /** A line without its newline, or null at the end of input. */
  cin(prompt = ""): Promise<string | null | -1> {
    return this.make({ call: "cin", prompt });
  }

  /** Like `write`, these return a promise at a full pipe. */
  cout(text: string): number {
    return after(this.write(STDOUT, text), (count) => Math.min(0, count)) as number;
  }

  cerr(text: string): number {
    return after(this.write(STDERR, text), (count) => Math.min(0, count)) as number;
  }

  // The raw disk.

  rawread(block: number, buffer: Uint8Array): number {
    return this.make({ call: "rawread", block, buffer });
  }

  rawwrite(block: number, bytes: Uint8Array): number {
    return this.make({ call: "rawwrite", block, data: bytes });
  }

  sync(): Promise<number> {
    return this.make({ call: "sync" });
  }

  // Our additions.

  /** `read` into a new buffer that is no larger than what there is to read. */
  readBytes(fd: number, length: number): Promise<Uint8Array | -1> {
    return this.make({ call: "read", fd, length });
  }

  /** Makes the lowest free descriptor lead to the entry of `fd`, and returns it. */
  dup(fd: number): number {
    return this.make({ call: "dup", fd });
  }

  /** Makes `to` lead to the entry of `fd`, and returns it. If `to` was open, it is closed first. */
  dup2(fd: number, to: number): number {
    return this.make({ call: "dup2", fd, to });
  }

  /** Makes a pipe, and returns the descriptors of its two ends. */
  pipe(): [read: number, write: PipeDescriptor] | -1 {
    return this.make({ call: "pipe" }) as [number, PipeDescriptor] | -1;
  }

  list(): Stat[] | -1 {
    return this.make({ call: "list" });
  }

  stat(name: string): Stat | -1 {
    return this.make({ call: "stat", name });
  }

  rename(from: string, to: string): number {
    return this.make({ call: "rename", from, to });
  }

  /** Replaces a file's bytes or appends to them, all or nothing. It waits as `open` would. */
  put(
    name: string,
    data: Uint8Array | string,
    { append = false }: { append?: boolean } = {},
  ): Promise<number> {
    return this.make({ call: "put", name, mode: append ? "a" : "w", data: toBytes(data) });
  }

  /** Like `join`, but for one child, and it returns the status with which that ended. */
  wait(tid: number): Promise<number> {
    return this.make({ call: "wait", tid });
  }

  kill(tid: number): number {
    return this.make({ call: "kill", tid });
  }

  /** Puts another image in the disk's place, and closes everyone's files. */
  load(image: Uint8Array, options: LoadOptions = {}): number {
    return this.make({ call: "load", image, ...options });
  }

  /** Makes a call with the shell's options. */
  forShell<Made extends Call>(call: Made): ResultOf<Made["call"]> | Promise<Awaited<ResultOf<Made["call"]>>> {
    const own = { ...call, isShells: true };
    return (own.call === "write" ? this.#writeAll(own as CallTo<"write">) : this.make(own)) as ResultOf<
      Made["call"]
    >;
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
  waitFor<T = void>(wait: Wait, until: Promise<T>, options?: { isPrivate?: boolean }): Promise<T> {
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

  /** Where calls wait for their turn, another function takes this one's place. */
  protected make<Made extends Call>(call: Made): ResultOf<Made["call"]> {
    return perform(this, call);
  }

  /** One call moves no more than a pipe holds. */
  #writeAll(call: CallTo<"write">, done = 0): number | Promise<number> {
    return after(this.make(call), (count) => {
      if (count === call.data.length) return done + count;
      if (count >= 0) return this.#writeAll({ ...call, data: call.data.subarray(count) }, done + count);
      const { error } = this;
      if (error?.code === "EPIPE" && this.endsAtBrokenPipe) this.exit({ status: BROKEN_PIPE });
      this.error = error;
      return -1;
    });
  }
}

function after(
  count: number | Promise<number>,
  then: (count: number) => number | Promise<number>,
): number | Promise<number> {
  return typeof count === "number" ? then(count) : count.then(then);
}

/**
 * SysLib without its ways round the system calls. Shell commands get only this. Each call may first have to wait
 * for its turn, so its result must be awaited.
 */
export type SystemCalls =
  & Pick<SysLib, "error" | "must" | "forShell" | "setName" | "takeTurn" | "waitFor" | "spawnAfterSnapshot">
  & {
    [Name in CallName | "readBytes"]: (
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
