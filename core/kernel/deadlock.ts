// Finds out, before a thread waits, whether the wait could ever end.

import { SystemError } from "../fs/errors.ts";
import type { TCB, Wait } from "./tcb.ts";

/** Throws EDEADLK, with the cycle spelled out, if `wait` would leave `thread` waiting for ever. */
export function refuseDeadlock(thread: TCB, wait: Wait): void {
  // A cycle needs someone who waits for this thread: for a file that it holds, or as its parent.
  if (!thread.ftEnt.some(Boolean) && !thread.parent?.waiting?.on) return;

  // Everyone whom the thread would wait for, directly or not. A Map's loop visits what is added to it.
  const stuck = new Map([[thread, { wait, on: wait.on?.() ?? [] }]]);
  for (const { on } of stuck.values()) {
    for (const other of on) {
      if (other.waiting?.on && !stuck.has(other)) {
        stuck.set(other, { wait: other.waiting, on: other.waiting.on() });
      }
    }
  }

  // Strike out whoever can go on once the running threads have done their part.
  const goesOn = (other: TCB) => !stuck.has(other);
  for (let before = Infinity; stuck.size < before;) {
    before = stuck.size;
    for (const [waiter, { wait, on }] of [...stuck].reverse()) {
      if (wait.anyWillDo ? on.some(goesOn) : on.every(goesOn)) stuck.delete(waiter);
    }
  }
  if (goesOn(thread)) return;

  const steps = new Map<TCB, string>();
  for (let waiter = thread; !steps.has(waiter);) {
    const { wait, on } = stuck.get(waiter)!;
    const next = on.includes(thread) ? thread : on.find((other) => stuck.has(other))!;
    const verb = waiter === thread ? "would wait" : "waits";
    steps.set(
      waiter,
      `${waiter.label} ${verb} in ${wait.what} for ${next === waiter ? "itself" : next.label}`,
    );
    waiter = next;
  }
  throw new SystemError("EDEADLK", `deadlock: ${[...steps.values()].join("; ")}`);
}
