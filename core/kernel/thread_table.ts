// The living threads, and how they begin and end.

import { SystemError } from "../fs/errors.ts";
import { type Entry, TERMINAL } from "./channels.ts";
import { FIRST_FILE } from "./descriptor_table.ts";
import type { Recorder } from "./recorder.ts";
import type { ThreadRow } from "./step.ts";
import { TCB, type ThreadOptions } from "./tcb.ts";
import type { Terminal } from "./terminal.ts";

/** Enough for a lecture hall to open one fork link. */
const MAX_CHILDREN = 256;

/** A parent that never joins must not pile up tids without end. */
export const MAX_UNJOINED = 1024;

/** The status of a thread that did not end of its own will. In sh it is that of a process that `kill` ended. */
export const KILLED = 143;

/** That of a thread which wrote to a pipe that nobody reads, as after SIGPIPE. */
export const BROKEN_PIPE = 141;

/** What the table needs from the kernel around it. */
interface TableHost {
  readonly recorder: Recorder;
  setDescriptor(thread: TCB, fd: number, entry: Entry | null): void;
}

export class ThreadTable {
  /** The tid of the newest thread. */
  lastTid = 0;
  readonly #kernel: TableHost;
  readonly #threads = new Map<number, TCB>();

  constructor(kernel: TableHost) {
    this.#kernel = kernel;
  }

  all(): TCB[] {
    return [...this.#threads.values()];
  }

  find(tid: number): TCB | undefined {
    return this.#threads.get(tid);
  }

  get(tid: number): TCB {
    const thread = this.find(tid);
    if (!thread) throw new SystemError("ESRCH", `there is no thread ${tid}`);
    return thread;
  }

  spawn(options: ThreadOptions): TCB {
    const { parent } = options;
    if (parent && parent.children.size >= MAX_CHILDREN) {
      throw new SystemError("EAGAIN", `${parent.label} has ${MAX_CHILDREN} children, which is the limit`);
    }
    const thread = new TCB(this.lastTid + 1, options, this.#kernel.recorder);
    this.#kernel.recorder.event("start", thread, () => {
      this.#add(thread);
      if (parent) thread.fds.inherit(parent.fds, options.passesOn);
    });
    return thread;
  }

  /** However a thread ends, it ends here. `reason` is for its user, if that did not ask for it. */
  end(thread: TCB, reason?: string): void {
    if (thread.terminated) return;
    this.#kernel.recorder.event("end", thread, () => {
      thread.interrupt();
      thread.terminated = true;
      thread.endReason = reason;
      thread.dropUnread();
      // No row is left of a table that is as in a new thread.
      for (const { fd } of thread.fds.rows()) {
        this.#kernel.setDescriptor(thread, fd, fd < FIRST_FILE ? TERMINAL[fd] : null);
      }
      for (const child of thread.children) {
        if (child.endsWithParent) this.end(child);
        else child.changeParent(undefined);
      }
      for (const tid of thread.unjoined.keys()) thread.reap(tid);
      this.#remove(thread);
    });
  }

  /** Enters a thread as a row describes it, after its parent. It has no files yet, and waits for nothing. */
  enter({ tid, pid, away, ...options }: ThreadRow, terminal?: Terminal): void {
    const thread = new TCB(tid, { ...options, parent: this.find(pid), terminal }, this.#kernel.recorder);
    this.#add(thread);
    thread.away = away;
  }

  #add(thread: TCB): void {
    this.#threads.set(thread.tid, thread);
    this.lastTid = Math.max(this.lastTid, thread.tid);
    thread.parent?.children.add(thread);
    this.#kernel.recorder.rowChanged({ table: "threads", after: thread.row });
  }

  #remove(thread: TCB): void {
    this.#threads.delete(thread.tid);
    this.#kernel.recorder.rowChanged({ table: "threads", before: thread.row });
    const { parent } = thread;
    if (!parent) return;
    parent.children.delete(thread);
    const earlier = [...parent.unjoined.values()];
    const place = (earlier.at(-1)?.place ?? 0) + 1;
    parent.bury({ tid: thread.tid, pid: parent.tid, status: thread.exitStatus ?? KILLED, place });
    if (earlier.length >= MAX_UNJOINED) parent.reap(earlier[0].tid);
    const { waiting } = parent;
    if (waiting?.kind === "any child" || (waiting?.kind === "child" && waiting.tid === thread.tid)) {
      parent.wake();
    }
  }
}
