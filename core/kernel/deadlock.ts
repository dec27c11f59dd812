// Finds out, before a thread waits, whether the wait could ever end.

import { SystemError } from "../fs/errors.ts";
import type { TCB } from "./tcb.ts";
import { isForThreads, type Wait, waitText } from "./wait.ts";

type WaitLink = [waiter: string, waitsIn: string, awaited: string];

export class Deadlock extends SystemError {
  /** It starts with the thread whose wait is refused. */
  constructor(readonly cycle: WaitLink[]) {
    super("EDEADLK", `deadlock: ${cycleText(cycle)}`);
  }
}

export function cycleText(cycle: WaitLink[]): string {
  return cycle.map(([waiter, what, awaited], i) =>
    `${waiter} ${i > 0 ? "waits" : "would wait"} in ${what} for ${awaited}`
  ).join("; ");
}

export interface Awaits {
  /** The threads that must act before a thread's wait can end. For `any child`, one of them is enough. */
  awaited(thread: TCB, wait?: Wait): TCB[];
}

/** Returns the wait. Throws EDEADLK, with the cycle spelled out, if that would leave `thread` waiting for ever. */
export function unlessDeadlocked(kernel: Awaits, thread: TCB, wait: Wait): Wait {
  // A cycle needs someone who waits for this thread: for a file that it holds, or as its parent.
  if (!thread.ftEnt.some(Boolean) && !isForThreads(thread.parent?.waiting)) return wait;

  // Everyone whom the thread would wait for, directly or not. A Map's loop visits what is added to it.
  const stuck = new Map([[thread, { wait, on: kernel.awaited(thread, wait) }]]);
  for (const { on } of stuck.values()) {
    for (const other of on) {
      if (isForThreads(other.waiting) && !stuck.has(other)) {
        stuck.set(other, { wait: other.waiting!, on: kernel.awaited(other) });
      }
    }
  }

  // Strike out whoever can go on once the running threads have done their part.
  const goesOn = (other: TCB) => !stuck.has(other);
  for (let before = Infinity; stuck.size < before;) {
    before = stuck.size;
    for (const [waiter, { wait, on }] of [...stuck].reverse()) {
      if (wait.kind === "any child" ? on.some(goesOn) : on.every(goesOn)) stuck.delete(waiter);
    }
  }
  if (goesOn(thread)) return wait;

  const links = new Map<TCB, WaitLink>();
  for (let waiter = thread; !links.has(waiter);) {
    const { wait, on } = stuck.get(waiter)!;
    const next = on.includes(thread) ? thread : on.find((other) => stuck.has(other))!;
    links.set(waiter, [waiter.label, waitText(wait), next === waiter ? "itself" : next.label]);
    waiter = next;
  }
  throw new Deadlock([...links.values()]);
}
