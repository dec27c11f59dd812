// The system calls that work on any descriptor, whatever it leads to.

import { SystemError } from "../fs/errors.ts";
import { allows } from "../fs/modes.ts";
import type { ShellExtras } from "./call.ts";
import type { Entry } from "./channels.ts";
import { FIRST_ASIDE, FIRST_FILE } from "./descriptor_table.ts";
import type { Caller, SystemCall } from "./syscall.ts";

const close: SystemCall<"close", number> = {
  traits: ["minor"],
  args: ({ fd }) => [fd],
  run({ kernel, tcb }, call) {
    tcb.fds.entryOf(call);
    kernel.setDescriptor(tcb, call.fd, null);
    return 0;
  },
};

// Our additions.

/** The copy leads to the same entry, so the two descriptors have one seek pointer. */
const dup: SystemCall<"dup", number> = {
  traits: ["copies a descriptor"],
  args: ({ fd }) => [fd],
  run(caller, call) {
    const [entry, copy] = [caller.tcb.fds.entryOf(call), newDescriptor(caller, call)];
    caller.tcb.fds.set(copy, entry);
    return copy;
  },
};

const dup2: SystemCall<"dup2", number> = {
  traits: ["copies a descriptor"],
  args: ({ fd, to }) => [fd, to],
  run({ kernel, tcb }, call) {
    const [entry, { to }] = [tcb.fds.entryOf(call), call];
    if (!Number.isInteger(to) || to < 0 || to >= FIRST_ASIDE) {
      throw new SystemError("EBADF", `a descriptor is from 0 to 31, not ${to}`);
    }
    kernel.setDescriptor(tcb, to, entry);
    return to;
  },
};

export const DESCRIPTOR_CALLS = { close, dup, dup2 };

/** The number that a new descriptor gets. The assignment never hands out 0, 1 or 2. */
export function newDescriptor({ kernel, tcb }: Caller, options: ShellExtras, after = -1): number {
  const first = options.setsAside ? FIRST_ASIDE : kernel.rules.ruleSet === "linux" ? 0 : FIRST_FILE;
  return tcb.fds.lowestFree(Math.max(first, after + 1), options);
}

export function entryFor(
  use: "reading" | "writing",
  { tcb }: Caller,
  call: { fd: number } & ShellExtras,
): Entry {
  const entry = tcb.fds.entryOf(call);
  if (allows(entry.mode, use)) return entry;
  throw new SystemError(
    "EBADF",
    `descriptor ${call.fd} is open in mode ${entry.mode}, which is not for ${use}`,
  );
}
