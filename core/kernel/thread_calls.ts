// The system calls that start threads, end them and let them wait.

import { SystemError } from "../fs/errors.ts";
import { grouped } from "../text/mod.ts";
import { unlessDeadlocked } from "./deadlock.ts";
import type { SystemCall, WaitingCall } from "./syscall.ts";
import type { TCB, ThreadOptions } from "./tcb.ts";

/** About 24 days: the most that a timer can count. */
const MAX_SLEEP_MS = 2 ** 31 - 1;

export const exec: SystemCall<
  { options: ThreadOptions & { name: string }; start(child: TCB): void },
  number
> = {
  name: "exec",
  args: ({ options }) => [options.name],
  run({ kernel, tcb }, { options, start }) {
    const child = kernel.threads.spawn({ ...options, parent: tcb });
    start(child);
    return child.tid;
  },
};

export const join: WaitingCall<void, number> = {
  name: "join",
  *waits({ kernel, tcb }) {
    while (tcb.unjoined.size === 0) {
      if (tcb.children.size === 0) throw new SystemError("ECHILD", "this thread has no children");
      yield [unlessDeadlocked(kernel, tcb, { kind: "any child" })];
    }
  },
  run({ tcb }) {
    const [tid] = tcb.unjoined.keys();
    tcb.reap(tid);
    return tid;
  },
};

export const wait: WaitingCall<{ tid: number }, number> = {
  name: "wait",
  args: ({ tid }) => [tid],
  *waits({ kernel, tcb }, { tid }) {
    while (!tcb.unjoined.has(tid)) {
      const child = kernel.threads.find(tid);
      if (child?.parent !== tcb) throw new SystemError("ECHILD", `thread ${tid} is no child of this thread`);
      yield [unlessDeadlocked(kernel, tcb, { kind: "child", tid })];
    }
  },
  run: ({ tcb }, { tid }) => tcb.reap(tid),
};

export interface ExitRequest {
  /** What `wait` gives its parent: a whole number from 0 to 255. */
  status: number;
  /** Its parent adopts the children that would end with it. */
  leavesJobs: boolean;
}

export const exit: SystemCall<ExitRequest, number> = {
  name: "exit",
  args: ({ status }) => status === 0 ? [] : [status],
  run({ kernel, tcb, tcb: { parent } }, { status, leavesJobs }) {
    if (leavesJobs && parent) {
      for (const child of tcb.children) if (child.endsWithParent) child.changeParent(parent);
    }
    tcb.exitStatus = status & 0xff;
    kernel.threads.end(tcb);
    return 0;
  },
};

export const kill: SystemCall<{ tid: number }, number> = {
  name: "kill",
  args: ({ tid }) => [tid],
  check({ kernel, tcb }, { tid }) {
    const victim = kernel.threads.get(tid);
    if (victim.parent === tcb || tcb.role === "operator") return;
    throw new SystemError("EPERM", `${victim.label} is not your child; only the operator may end any thread`);
  },
  run({ kernel, tcb }, { tid }) {
    kernel.threads.end(kernel.threads.get(tid), `${tcb.label} ended your thread`);
    return 0;
  },
};

export const sleep: WaitingCall<{ milliseconds: number }, number> = {
  name: "sleep",
  args: ({ milliseconds }) => [milliseconds],
  check(_, { milliseconds }) {
    if (milliseconds >= 0 && milliseconds <= MAX_SLEEP_MS) return;
    throw new SystemError("EINVAL", `a sleep lasts 0 to ${grouped(MAX_SLEEP_MS)} ms, not ${milliseconds}`);
  },
  *waits({ tcb }, { milliseconds }) {
    if (tcb.terminal.skipsSleep) return;
    const { promise, resolve } = Promise.withResolvers<void>();
    const timer = setTimeout(resolve, milliseconds);
    try {
      yield [{ kind: "sleep" }, promise];
    } finally {
      clearTimeout(timer);
    }
  },
  run: () => 0,
};
