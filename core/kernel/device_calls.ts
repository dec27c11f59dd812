// The system calls on the terminal, on /dev/null and on /dev/zero.

import { SystemError } from "../fs/errors.ts";
import { MAX_FILE_SIZE } from "../fs/inode.ts";
import { grouped, utf8 } from "../text/mod.ts";
import { type Channel, type Device, isTerminal, TERMINAL } from "./channels.ts";
import { entryFor, newDescriptor } from "./descriptor_calls.ts";
import { FILE_CALLS, modeOf } from "./file_calls.ts";
import type { Pause, SystemCall, WaitingCall } from "./syscall.ts";
import type { TCB } from "./tcb.ts";
import { STDERR, STDOUT } from "./terminal.ts";

export const openDevice: WaitingCall<"open", number> = {
  traits: [],
  args: FILE_CALLS.open.args,
  waits: () => [],
  run(caller, call) {
    const [mode, fd] = [modeOf(caller, call), newDescriptor(caller, call)];
    caller.tcb.fds.set(fd, caller.kernel.channels.openDevice(call.name as Device, mode));
    return fd;
  },
};

/** Only the terminal keeps anything of it. */
export const writeDevice: SystemCall<"write", number> = {
  traits: [],
  args: FILE_CALLS.write.args,
  run(caller, call) {
    const [entry, { data }] = [entryFor("writing", caller, call), call];
    if (!isTerminal(entry)) return data.length;
    if (data.length > MAX_FILE_SIZE) {
      throw new SystemError("EFBIG", `the limit on one write is ${grouped(MAX_FILE_SIZE)} bytes`);
    }
    caller.tcb.terminal.write(entry === TERMINAL[STDERR] ? STDERR : STDOUT, data);
    return data.length;
  },
};

/** /dev/null is empty, and /dev/zero never ends. */
export const readDevice: WaitingCall<"read", Uint8Array> = {
  ...FILE_CALLS.read,
  run(caller, call) {
    const { name } = entryFor("reading", caller, call) as Channel;
    const zeros = new Uint8Array(name === "/dev/zero" ? Math.min(call.length, MAX_FILE_SIZE) : 0);
    call.buffer?.set(zeros);
    return zeros;
  },
};

export const readTerminal: WaitingCall<"read", Uint8Array> = {
  ...FILE_CALLS.read,
  waits(caller, call) {
    entryFor("reading", caller, call);
    return call.length > 0 && !caller.tcb.unread?.length ? waitsForLine(caller.tcb, "") : [];
  },
  run({ tcb }, { length, buffer }, line) {
    const typed = typeof line === "string" ? utf8(`${line}\n`) : tcb.unread ?? new Uint8Array();
    const taken = typed.slice(0, length);
    if (taken.length < typed.length) tcb.keepUnread(typed.subarray(taken.length));
    else tcb.dropUnread();
    buffer?.set(taken);
    return taken;
  },
};

export const cin: WaitingCall<"cin", string | null> = {
  traits: ["blind"],
  waits: ({ tcb }, { prompt }) => waitsForLine(tcb, prompt),
  run: (_caller, _call, line) => typeof line === "string" ? line : null,
};

function waitsForLine(thread: TCB, prompt: string): Pause[] {
  thread.throwIfInterrupted();
  return thread.terminal.readLine ? [[{ kind: "input" }, thread.terminal.readLine(prompt)]] : [];
}
