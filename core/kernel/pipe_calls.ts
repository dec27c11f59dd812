// `pipe`, and `read` and `write` on its ends.

import { SystemError } from "../fs/errors.ts";
import { grouped, some } from "../text/mod.ts";
import type { CallTo } from "./call.ts";
import { Channel } from "./channels.ts";
import { isDeadlocked, unlessDeadlocked } from "./deadlock.ts";
import { entryFor, newDescriptor } from "./descriptor_calls.ts";
import { FILE_CALLS } from "./file_calls.ts";
import type { KernelInternals } from "./internals.ts";
import { type Pipe, PIPE_CAPACITY, type PipeCall } from "./pipe.ts";
import type { Caller, Pause, SystemCall, WaitingCall } from "./syscall.ts";
import type { TCB } from "./tcb.ts";
import { inform } from "./terminal.ts";
import { waitText } from "./wait.ts";

export const pipe: SystemCall<"pipe", [read: number, write: number]> = {
  traits: ["blind"],
  // As in C, where it fills in its argument.
  args: (_, ends = []) => [...ends as number[]],
  run(caller, call) {
    const { kernel, tcb } = caller;
    const readFd = newDescriptor(caller, call);
    const writeFd = newDescriptor(caller, call, readFd);
    const ends = kernel.channels.openPipe({ limit: call.limit, memory: tcb.terminal.reserve?.() });
    tcb.fds.set(readFd, ends[0]);
    tcb.fds.set(writeFd, ends[1]);
    return [readFd, writeFd];
  },
};

/** It gives what is there. It gives nothing only when every write end is closed. */
export const readPipe: WaitingCall<"read", Uint8Array> = {
  traits: [],
  args: FILE_CALLS.read.args,
  check: FILE_CALLS.read.check,
  waits,
  run(caller, call) {
    const pipe = pipeOf(caller, call);
    const bytes = pipe.take(call.length);
    call.buffer?.set(bytes);
    wakeNext(caller.kernel, pipe);
    return bytes;
  },
};

/** Its bytes go in together, so of more than a pipe can hold it takes only the first. */
export const writePipe: SystemCall<"write", number> = {
  traits: [],
  args: FILE_CALLS.write.args,
  run(caller, call) {
    const [pipe, length] = [pipeOf(caller, call), lengthOf(call)];
    if (length === 0) return 0;
    if (!pipe.ends.read) throw new SystemError("EPIPE", "nobody has the read end of the pipe any more");
    if (pipe.size + length > (pipe.limit ?? Infinity)) {
      throw new SystemError("E2BIG", `$(…) takes too much; the limit is ${grouped(pipe.limit!)} bytes`);
    }
    pipe.add(call.data.subarray(0, length));
    wakeNext(caller.kernel, pipe);
    return length;
  },
};

export const writeFullPipe: WaitingCall<"write", number> = { ...writePipe, waits };

export function lengthOf(call: CallTo<PipeCall>): number {
  return call.call === "read" ? call.length : Math.min(call.data.length, PIPE_CAPACITY);
}

/** What each thread that waits wants to move. */
const lengths = new WeakMap<TCB, number>();

/** The pipe at which a thread's user was last told of a wait. A command that waits there again need not repeat it. */
const toldOf = new WeakMap<TCB, Pipe>();

function* waits(caller: Caller, call: CallTo<PipeCall>): Generator<Pause> {
  const [{ kernel, tcb }, pipe, length] = [caller, pipeOf(caller, call), lengthOf(call)];
  if (!pipe.blocks(call.call, length)) return;
  const wait = { kind: "pipe", call: call.call, pipe: pipe.id } as const;
  lengths.set(tcb, length);
  pipe.waiters[call.call].add(tcb);
  try {
    while (pipe.blocks(call.call, length)) {
      unlessDeadlocked(kernel, tcb, wait);
      // The stages of a pipeline wait all the time, and `ps` says for whom.
      if (!tcb.endsWithParent && pipe.limit === undefined && !(call.isShells && toldOf.get(tcb) === pipe)) {
        const others = kernel.awaited(tcb, wait).filter((other) => other !== tcb);
        inform(tcb.terminal, `${waitText(wait)}: waiting for ${some(others.map(({ label }) => label))}\n`);
        toldOf.set(tcb, pipe);
      }
      yield [wait];
    }
  } finally {
    pipe.waiters[call.call].delete(tcb);
    // A thread that can go on wakes the next when it has made its call.
    if (tcb.interrupted || pipe.blocks(call.call, length)) wakeNext(kernel, pipe);
  }
}

/** At each end, wakes the first who can go on, or who never will. */
export function wakeNext(kernel: KernelInternals, pipe: Pipe): void {
  for (const call of ["read", "write"] as const) {
    const waiters = [...pipe.waiters[call]];
    if (waiters.length === 0 || waiters.some(({ waiting }) => !waiting)) continue; // one is on its way
    const [first] = waiters;
    const next = waiters.find((thread) => !pipe.blocks(call, lengths.get(thread)!));
    (next ?? (isDeadlocked(kernel, first) ? first : undefined))?.wake();
  }
}

function pipeOf(caller: Caller, call: CallTo<PipeCall>): Pipe {
  const entry = entryFor(call.call === "read" ? "reading" : "writing", caller, call);
  if (entry instanceof Channel && entry.pipe) return entry.pipe;
  throw new SystemError("EBADF", `descriptor ${call.fd} was replaced during the wait`);
}
