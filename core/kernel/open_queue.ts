// Exclusive sharing: a file has many readers or one writer. An open that conflicts waits in its file's
// queue, and nobody passes an earlier waiter with whom they conflict, so writers do not starve.

import { SystemError } from "../fs/errors.ts";
import type { FileSystem } from "../fs/file_system.ts";
import type { Mode } from "../fs/modes.ts";
import { some } from "../text/mod.ts";
import { type Awaits, unlessDeadlocked } from "./deadlock.ts";
import type { Sharing } from "./rules.ts";
import type { TCB } from "./tcb.ts";
import { inform } from "./terminal.ts";
import type { ThreadTable } from "./thread_table.ts";
import { type Wait, waitText } from "./wait.ts";

export interface OpenRequest {
  thread: TCB;
  name: string;
  mode: Mode;
}

/** What the queue needs from the kernel around it. */
interface QueueHost extends Awaits {
  readonly sharing: Sharing;
  readonly fs: FileSystem;
  readonly threads: ThreadTable;
}

const HOLDERS_NAMED = 5;

function conflict(a: { mode: Mode }, b: { mode: Mode }): boolean {
  return a.mode !== "r" || b.mode !== "r";
}

export class OpenQueue {
  readonly #kernel: QueueHost;
  readonly #queues = new Map<string, OpenRequest[]>();
  readonly #requests = new WeakMap<Wait, OpenRequest>();
  readonly #cancelled = new WeakSet<OpenRequest>();
  #lastTicket = 0;

  constructor(kernel: QueueHost) {
    this.#kernel = kernel;
  }

  mustWait(request: OpenRequest): boolean {
    if (this.#kernel.sharing === "unix" || !request.thread.blocksOthers) return false;
    return this.#holders(request, 1).length > 0 || this.#nearestAhead(request).length > 0;
  }

  /** Puts the request at the end of its file's queue, and returns what its thread then waits in. */
  enter(request: OpenRequest, ticket: number = this.#lastTicket + 1): Wait {
    const { name, mode } = request;
    this.#lastTicket = ticket;
    if (!this.#queues.has(name)) this.#queues.set(name, []);
    this.#queues.get(name)!.push(request);
    const wait = { kind: "open", file: name, mode, ticket } as const;
    this.#requests.set(wait, request);
    return wait;
  }

  /** Stands in the queue until the request's turn has come. The caller must then open the file at once, and wake the next. */
  *waits(request: OpenRequest): Generator<[Wait]> {
    const { thread, name } = request;
    const wait = this.enter(request);
    const queue = this.#queues.get(name)!;
    try {
      while (this.mustWait(request)) {
        unlessDeadlocked(this.#kernel, thread, wait);
        const whom = some(this.#blockers(request).map((blocker) => blocker.label));
        inform(thread.terminal, `${waitText(wait)}: waiting for ${whom}\n`);
        yield [wait];
        if (this.#cancelled.has(request)) {
          throw new SystemError("ESTALE", "the disk was replaced during the wait, so nothing was opened");
        }
      }
    } finally {
      queue.splice(queue.indexOf(request), 1);
      if (queue.length === 0) this.#queues.delete(name);
    }
  }

  /** Call this when a file may have become free. Each waiter that goes in wakes the next in this way. */
  wake(name: string): void {
    const first = this.#queues.get(name)?.[0];
    if (first && !this.mustWait(first)) first.thread.wake();
  }

  wakeAll(): void {
    for (const name of this.#queues.keys()) this.wake(name);
  }

  /** The waiters asked for files of a disk that is gone, and must not empty those of the new one. */
  cancelAll(): void {
    for (const request of [...this.#queues.values()].flat()) {
      this.#cancelled.add(request);
      request.thread.wake();
    }
  }

  /** For a wait that `enter` has returned. */
  blockersOf(wait: Wait): TCB[] {
    return this.#blockers(this.#requests.get(wait)!);
  }

  /** Whom the request waits for. A writer ahead of it waits for all the holders, and stands for them if they are many. */
  #blockers(request: OpenRequest): TCB[] {
    const ahead = this.#nearestAhead(request);
    const most = ahead.some(({ mode }) => mode !== "r") ? HOLDERS_NAMED : Infinity;
    const holders = this.#holders(request, most + 1);
    return [...new Set([...holders.length > most ? [] : holders, ...ahead.map(({ thread }) => thread)])];
  }

  /** Up to `most` threads that have the file open in a mode that conflicts. */
  #holders(request: OpenRequest, most: number): TCB[] {
    const { fs, threads } = this.#kernel;
    const inode = fs.find(request.name);
    const holders: TCB[] = [];
    for (const entry of inode ? fs.fileTable.entriesOn(inode) : []) {
      if (!conflict(entry, request)) continue;
      for (const { tid, blocksOthers } of entry.holders) {
        if (blocksOthers && holders.push(threads.get(tid)) >= most) return holders;
      }
    }
    return holders;
  }

  /** The waiters that conflict with the request, back to the nearest writer. */
  #nearestAhead(request: OpenRequest): OpenRequest[] {
    const queue = this.#queues.get(request.name) ?? [];
    const place = queue.indexOf(request);
    const ahead: OpenRequest[] = [];
    for (let i = (place < 0 ? queue.length : place) - 1; i >= 0; i--) {
      if (conflict(queue[i], request)) ahead.push(queue[i]);
      if (queue[i].mode !== "r") break;
    }
    return ahead;
  }
}
