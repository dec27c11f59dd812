// The system calls on descriptors 0, 1 and 2.

import { SystemError } from "../fs/errors.ts";
import { MAX_FILE_SIZE } from "../fs/inode.ts";
import { grouped, utf8 } from "../text/mod.ts";
import * as files from "./file_calls.ts";
import type { Pause, SystemCall, WaitingCall } from "./syscall.ts";
import type { TCB } from "./tcb.ts";
import { STDERR, STDOUT } from "./terminal.ts";

/** The wait for a line leaves it here. It stays undefined at the end of input. */
interface Typed {
  line?: string;
}

export const write: SystemCall<files.WriteRequest, number> = {
  name: "write",
  args: files.write.args,
  check(_, { bytes }) {
    if (bytes.length <= MAX_FILE_SIZE) return;
    throw new SystemError("EFBIG", `the limit on one write is ${grouped(MAX_FILE_SIZE)} bytes`);
  },
  run({ tcb }, { fd, bytes }) {
    tcb.terminal.write(fd === STDOUT ? STDOUT : STDERR, bytes);
    return bytes.length;
  },
};

export const read: WaitingCall<files.ReadRequest & Typed, number> = {
  name: "read",
  args: files.read.args,
  check: files.read.check,
  waits: ({ tcb }, request) => request.count > 0 && !tcb.unread?.length ? waitsForLine(tcb, "", request) : [],
  run({ tcb }, { count, bufferFor, line }) {
    const typed = line === undefined ? tcb.unread ?? new Uint8Array() : utf8(`${line}\n`);
    const taken = typed.subarray(0, count);
    if (taken.length < typed.length) tcb.keepUnread(typed.subarray(taken.length));
    else tcb.dropUnread();
    bufferFor(taken.length).set(taken);
    return taken.length;
  },
};

export const cin: WaitingCall<{ prompt: string } & Typed, string | null> = {
  name: "cin",
  waits: ({ tcb }, request) => waitsForLine(tcb, request.prompt, request),
  run: (_, { line }) => line ?? null,
};

function waitsForLine(thread: TCB, prompt: string, typed: Typed): Pause[] {
  thread.throwIfInterrupted();
  if (!thread.terminal.readLine) return [];
  return [[
    { kind: "input" },
    thread.terminal.readLine(prompt).then((line) => typed.line = line ?? undefined),
  ]];
}
