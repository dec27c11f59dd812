// `pipe`, and `read` and `write` on its ends.

import { SystemError } from "../fs/errors.ts";
import { grouped } from "../text/mod.ts";
import type { CallTo } from "./call.ts";
import { Channel } from "./channels.ts";
import { entryFor, newDescriptor } from "./descriptor_calls.ts";
import { FILE_CALLS } from "./file_calls.ts";
import { type Pipe, PIPE_CAPACITY } from "./pipe.ts";
import type { Caller, Pause, SystemCall, WaitingCall } from "./syscall.ts";
import type { PipeCall } from "./wait.ts";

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
  afterWaiting,
  run(caller, call) {
    const pipe = pipeOf(caller, call);
    const bytes = pipe.take(call.length);
    call.buffer?.set(bytes);
    caller.kernel.pipeQueue.wake(pipe);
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
    caller.kernel.pipeQueue.wake(pipe);
    return length;
  },
};

export const writeFullPipe: WaitingCall<"write", number> = { ...writePipe, waits, afterWaiting };

export function lengthOf(call: CallTo<PipeCall>): number {
  return call.call === "read" ? call.length : Math.min(call.data.length, PIPE_CAPACITY);
}

function waits(caller: Caller, made: CallTo<PipeCall>): Iterable<Pause> {
  const request = { thread: caller.tcb, call: made.call, length: lengthOf(made), isShells: made.isShells };
  return caller.kernel.pipeQueue.waits(pipeOf(caller, made), request);
}

/** A call that fails passes its turn on too. */
function afterWaiting({ kernel, tcb }: Caller, { fd }: CallTo<PipeCall>): void {
  const entry = tcb.fds.at(fd);
  if (entry instanceof Channel && entry.pipe) kernel.pipeQueue.wake(entry.pipe);
}

function pipeOf(caller: Caller, call: CallTo<PipeCall>): Pipe {
  const entry = entryFor(call.call === "read" ? "reading" : "writing", caller, call);
  if (entry instanceof Channel && entry.pipe) return entry.pipe;
  throw new SystemError("EBADF", `descriptor ${call.fd} was replaced during the wait`);
}
