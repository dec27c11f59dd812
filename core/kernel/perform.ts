// The one table of system calls.

import type { Call, CallName, Trait } from "./call.ts";
import { DISK_CALLS } from "./disk_calls.ts";
import { FILE_CALLS } from "./file_calls.ts";
import { type Caller, syscall, type SystemCall, waitingSyscall } from "./syscall.ts";
import { STDERR, STDIN, STDOUT } from "./terminal.ts";
import { cin, readTerminal, writeTerminal } from "./terminal_calls.ts";
import { THREAD_CALLS } from "./thread_calls.ts";

const CALLS = { ...FILE_CALLS, ...THREAD_CALLS, ...DISK_CALLS, cin } satisfies {
  [Name in CallName]: SystemCall<Name>;
};

/** -1 if the call fails. One that may have to wait returns a promise. */
export type ResultOf<Name extends CallName> = {
  [Each in CallName]: typeof CALLS[Each] extends { waits: unknown } ? Promise<ValueOf<Each>> : ValueOf<Each>;
}[Name];

type ValueOf<Name extends CallName> = ReturnType<typeof CALLS[Name]["run"]> | -1;

/** Makes a call in a thread. If that fails, it has changed nothing, and leaves the cause in `sys.error`. */
export function perform<Made extends Call>(sys: Caller, call: Made): ResultOf<Made["call"]> {
  const declared = declarationOf(call) as SystemCall;
  return (declared.waits ? waitingSyscall : syscall)(sys, declared, call) as ResultOf<Made["call"]>;
}

function declarationOf(call: Call): typeof CALLS[CallName] {
  if (call.call === "read" && call.fd === STDIN) return readTerminal;
  if (call.call === "write" && (call.fd === STDOUT || call.fd === STDERR)) return writeTerminal;
  return CALLS[call.call];
}

/** Whether this is the name of a system call with that trait. */
export function hasTrait(call: string, trait: Trait): boolean {
  return Object.hasOwn(CALLS, call) && (CALLS[call as CallName] as SystemCall).traits.includes(trait);
}
