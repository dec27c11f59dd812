// The living threads, and how they begin, end and wait for each other.

import { SystemError } from "../fs/errors.ts";
import { refuseDeadlock } from "./deadlock.ts";
import type { Kernel } from "./kernel.ts";
import { TCB, type ThreadOptions } from "./tcb.ts";

/** Enough for a lecture hall to open one fork link. */
const MAX_CHILDREN = 256;

/** A parent that never joins must not pile up tids without end. */
const MAX_UNJOINED = 1024;

export class ThreadTable {
  readonly #kernel: Kernel;
  readonly #threads = new Map<number, TCB>();
  #lastTid = 0;

  constructor(kernel: Kernel) {
    this.#kernel = kernel;
  }

  all(): TCB[] {
    return [...this.#threads.values()];
  }

  get(tid: number): TCB {
    const thread = this.#threads.get(tid);
    if (!thread) throw new SystemError("ESRCH", `there is no thread ${tid}`);
    return thread;
  }

  spawn(options: ThreadOptions): TCB {
    const { parent } = options;
    if (parent && parent.children.size >= MAX_CHILDREN) {
      throw new SystemError("EAGAIN", `${parent.label} has ${MAX_CHILDREN} children, which is the limit`);
    }
    const thread = new TCB(++this.#lastTid, options);
    this.#threads.set(thread.tid, thread);
    parent?.children.add(thread);
    // The same entries, and so the same seek pointers.
    for (const { fd, entry } of parent?.descriptors() ?? []) thread.hold(fd, entry);
    this.#kernel.events.stirred.emit();
    return thread;
  }

  /** However a thread ends, it ends here. `reason` is for its user, if that did not ask for it. */
  end(thread: TCB, reason?: string): void {
    if (thread.terminated) return;
    thread.terminated = true;
    thread.interrupt();
    for (const { entry } of thread.descriptors()) this.#kernel.close(thread, entry);
    for (const child of thread.children) {
      child.parent = undefined;
      if (child.endsWithParent) this.end(child);
    }
    this.#threads.delete(thread.tid);

    const { parent } = thread;
    if (parent) {
      parent.children.delete(thread);
      if (parent.unjoined.push(thread.tid) > MAX_UNJOINED) parent.unjoined.shift();
      if (parent.waiting?.what === "join") parent.wake();
    }
    this.#kernel.events.ended.emit({ thread, reason });
    this.#kernel.events.stirred.emit();
  }

  kill(killer: TCB, tid: number): void {
    const victim = this.get(tid);
    if (victim.parent !== killer && killer.role !== "operator") {
      throw new SystemError(
        "EPERM",
        `${victim.label} is not your child; only the operator may end any thread`,
      );
    }
    this.end(victim, `${killer.label} ended your thread`);
  }

  /** The tid of a child that ended, before this call or during it. */
  async join(parent: TCB): Promise<number> {
    while (parent.unjoined.length === 0) {
      if (parent.children.size === 0) throw new SystemError("ECHILD", "this thread has no children");
      const wait = { what: "join", on: () => [...parent.children], anyWillDo: true };
      refuseDeadlock(parent, wait);
      await parent.wait(wait);
    }
    return parent.unjoined.shift()!;
  }
}
