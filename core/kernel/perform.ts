// The one table of system calls.

import type { Call, CallName, Trait } from "./call.ts";
import { Channel, isDevice, isTerminal } from "./channels.ts";
import { DESCRIPTOR_CALLS } from "./descriptor_calls.ts";
import { cin, openDevice, readDevice, readTerminal, writeDevice } from "./device_calls.ts";
import { DISK_CALLS } from "./disk_calls.ts";
import { FILE_CALLS } from "./file_calls.ts";
import { lengthOf, pipe, readPipe, writeFullPipe, writePipe } from "./pipe_calls.ts";
import { type Caller, syscall, type SystemCall, waitingSyscall } from "./syscall.ts";
import { THREAD_CALLS } from "./thread_calls.ts";

const CALLS = { ...FILE_CALLS, ...DESCRIPTOR_CALLS, ...THREAD_CALLS, ...DISK_CALLS, pipe, cin } satisfies {
  [Name in CallName]: SystemCall<Name>;
};

/** -1 if the call fails. One that may have to wait returns a promise, and so does a `write` that finds its pipe full. */
export type ResultOf<Name extends CallName> = {
  [Each in CallName]: typeof CALLS[Each] extends { waits: unknown } ? Promise<ValueOf<Each>> : ValueOf<Each>;
}[Name];

type ValueOf<Name extends CallName> = ReturnType<typeof CALLS[Name]["run"]> | -1;

/** Makes a call in a thread. If that fails, it has changed nothing, and leaves the cause in `sys.error`. */
export function perform<Made extends Call>(sys: Caller, call: Made): ResultOf<Made["call"]> {
  const declared = declarationOf(sys, call) as SystemCall;
  return (declared.waits ? waitingSyscall : syscall)(sys, declared, call) as ResultOf<Made["call"]>;
}

/** What `open`, `read` and `write` do depends on the kind of the entry. */
function declarationOf({ tcb }: Caller, call: Call): typeof CALLS[CallName] {
  if (call.call === "open" && isDevice(call.name)) return openDevice;
  if (call.call !== "read" && call.call !== "write") return CALLS[call.call];
  const entry = tcb.fds.at(call.fd);
  if (!(entry instanceof Channel)) return CALLS[call.call];
  if (call.call === "read") return entry.pipe ? readPipe : isTerminal(entry) ? readTerminal : readDevice;
  return !entry.pipe ? writeDevice : entry.pipe.blocks("write", lengthOf(call)) ? writeFullPipe : writePipe;
}

/** Whether this is the name of a system call with that trait. */
export function hasTrait(call: string, trait: Trait): boolean {
  return Object.hasOwn(CALLS, call) && (CALLS[call as CallName] as SystemCall).traits.includes(trait);
}
