// The system calls on descriptors 0, 1 and 2.

import { SystemError } from "../fs/errors.ts";
import { MAX_FILE_SIZE } from "../fs/inode.ts";
import { grouped, utf8 } from "../text/mod.ts";
import { FILE_CALLS } from "./file_calls.ts";
import type { Pause, SystemCall, WaitingCall } from "./syscall.ts";
import type { TCB } from "./tcb.ts";
import { STDERR, STDOUT } from "./terminal.ts";

export const writeTerminal: SystemCall<"write", number> = {
  traits: [],
  args: FILE_CALLS.write.args,
  check(_, { data }) {
    if (data.length <= MAX_FILE_SIZE) return;
    throw new SystemError("EFBIG", `the limit on one write is ${grouped(MAX_FILE_SIZE)} bytes`);
  },
  run({ tcb }, { fd, data }) {
    tcb.terminal.write(fd === STDOUT ? STDOUT : STDERR, data);
    return data.length;
  },
};

export const readTerminal: WaitingCall<"read", Uint8Array> = {
  traits: [],
  args: FILE_CALLS.read.args,
  check: FILE_CALLS.read.check,
  waits: ({ tcb }, { length }) => length > 0 && !tcb.unread?.length ? waitsForLine(tcb, "") : [],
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
