// The system calls that start threads, end them and let them wait.

import { realTimer } from "../base/timer.ts";
import { SystemError } from "../fs/errors.ts";
import { grouped } from "../text/mod.ts";
import { unlessDeadlocked } from "./deadlock.ts";
import type { SystemCall, WaitingCall } from "./syscall.ts";

/** About 24 days: the most that a timer can count. */
const MAX_SLEEP_MS = 2 ** 31 - 1;

const exec: SystemCall<"exec", number> = {
  traits: [],
  args: ({ name }) => [name],
  run({ kernel, tcb }, { name, terminal, endsWithParent, passesOn, start }) {
    const { tid } = kernel.threads.spawn({ name, terminal, endsWithParent, passesOn, parent: tcb });
    start?.(tid);
    return tid;
  },
};

const join: WaitingCall<"join", number> = {
  traits: ["minor", "blind", "sees exits"],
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

const wait: WaitingCall<"wait", number> = {
  traits: ["minor"],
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

const exit: SystemCall<"exit", number> = {
  traits: ["minor"],
  args: ({ status }) => status ? [status] : [],
  run({ kernel, tcb, tcb: { parent } }, { status = 0, leavesJobs }) {
    if (leavesJobs && parent) {
      for (const child of tcb.children) if (child.endsWithParent) child.changeParent(parent);
    }
    tcb.exitStatus = status & 0xff;
    kernel.threads.end(tcb);
    return 0;
  },
};

const kill: SystemCall<"kill", number> = {
  traits: ["sees exits"],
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

const sleep: WaitingCall<"sleep", number> = {
  traits: ["blind", "idle"],
  args: ({ milliseconds }) => [milliseconds],
  check(_, { milliseconds }) {
    if (milliseconds >= 0 && milliseconds <= MAX_SLEEP_MS) return;
    throw new SystemError("EINVAL", `a sleep lasts 0 to ${grouped(MAX_SLEEP_MS)} ms, not ${milliseconds}`);
  },
  *waits({ tcb }, { milliseconds }) {
    if (tcb.terminal.skipsSleep) return;
    const { promise, resolve } = Promise.withResolvers<void>();
    const cancel = (tcb.terminal.after ?? realTimer)(milliseconds, resolve);
    try {
      yield [{ kind: "sleep" }, promise];
    } finally {
      cancel();
    }
  },
  run: () => 0,
};

export const THREAD_CALLS = { exec, join, wait, exit, kill, sleep };
