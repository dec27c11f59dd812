// Finds out, before a thread waits, whether the wait could ever end.

import { SystemError } from "../fs/errors.ts";
import { Channel } from "./channels.ts";
import type { TCB } from "./tcb.ts";
import { isForAnyOne, isForThreads, type Wait, waitText } from "./wait.ts";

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
  /** The threads that must act before a thread's wait can end. */
  awaited(thread: TCB, wait?: Wait): TCB[];
}

type Stuck = Map<TCB, { wait: Wait; on: TCB[] }>;

/** Returns the wait. Throws EDEADLK, with the cycle spelled out, if that would leave `thread` waiting for ever. */
export function unlessDeadlocked(kernel: Awaits, thread: TCB, wait: Wait): Wait {
  const stuck = stuckWith(kernel, thread, wait);
  if (!stuck?.has(thread)) return wait;
  const links = new Map<TCB, WaitLink>();
  for (let waiter = thread; !links.has(waiter);) {
    const { wait, on } = stuck.get(waiter)!;
    const next = on.includes(thread) ? thread : on.find((other) => stuck.has(other))!;
    links.set(waiter, [
      waiter.label,
      wait.kind === "pipe" ? wait.call : waitText(wait),
      (next === waiter ? "itself" : next.label) + heldEnd(next, wait),
    ]);
    waiter = next;
  }
  throw new Deadlock([...links.values()]);
}

/** For a thread that waits already. Its wait may have been left with nobody who could end it. */
export function isDeadlocked(kernel: Awaits, thread: TCB): boolean {
  return stuckWith(kernel, thread, thread.waiting!)?.has(thread) ?? false;
}

/** Those who could never go on, of the thread and of all whom it would wait for. */
function stuckWith(kernel: Awaits, thread: TCB, wait: Wait): Stuck | undefined {
  // A cycle needs someone who waits for this thread: for something that it holds, or as its parent.
  if (thread.fds.rows().length === 0 && !isForThreads(thread.parent?.waiting)) return undefined;
  const on = kernel.awaited(thread, wait);
  if (isForAnyOne(wait) && on.some((other) => other !== thread && !isForThreads(other.waiting))) {
    return undefined;
  }

  // Everyone whom the thread would wait for, directly or not. A Map's loop visits what is added to it.
  const stuck: Stuck = new Map([[thread, { wait, on }]]);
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
      if (on.length === 0 || (isForAnyOne(wait) ? on.some(goesOn) : on.every(goesOn))) stuck.delete(waiter);
    }
  }
  return stuck;
}

/** The usual cause is an end that someone has forgotten to close. */
function heldEnd(holder: TCB, wait: Wait): string {
  if (wait.kind !== "pipe") return "";
  const { fd } = holder.fds.all().find(({ entry }) =>
    entry instanceof Channel && entry.pipe?.id === wait.pipe && entry === entry.pipe.otherEnd(wait.call)
  )!;
  return `, whose descriptor ${fd} keeps the ${wait.call === "read" ? "write" : "read"} end open`;
}
