// Exclusive sharing: a file has many readers or one writer. An open that conflicts waits in its file's
// queue, and nobody passes an earlier waiter with whom they conflict, so writers do not starve.

import { firmHolders, type Mode } from "../fs/file_table.ts";
import { some, utf8 } from "../text.ts";
import { refuseDeadlock } from "./deadlock.ts";
import type { Kernel } from "./kernel.ts";
import { STDERR, type TCB, type Wait } from "./tcb.ts";

export interface OpenRequest {
  thread: TCB;
  name: string;
  mode: Mode;
}

export class OpenQueue {
  readonly #kernel: Kernel;
  readonly #queues = new Map<string, Set<OpenRequest>>();

  constructor(kernel: Kernel) {
    this.#kernel = kernel;
  }

  mustWait(request: OpenRequest): boolean {
    return this.#blockers(request).length > 0;
  }

  /** Runs `open` when the request's turn has come. */
  async admit<T>(request: OpenRequest, open: () => T): Promise<T> {
    const { thread, name, mode } = request;
    const wait: Wait = { what: `open ${name} ${mode}`, on: () => this.#blockers(request) };
    const queue = this.#queues.get(name) ?? new Set();
    this.#queues.set(name, queue.add(request));
    try {
      while (this.mustWait(request)) {
        refuseDeadlock(thread, wait);
        const whom = some(this.#blockers(request).map((blocker) => blocker.label));
        thread.terminal.write(STDERR, utf8(`${wait.what}: waiting for ${whom}\n`));
        await thread.wait(wait);
      }
      return open();
    } finally {
      queue.delete(request);
      if (queue.size === 0) this.#queues.delete(name);
      this.wake(name);
    }
  }

  /** Call this when a file may have become free. */
  wake(name: string): void {
    for (const request of this.#queues.get(name) ?? []) {
      if (this.mustWait(request)) break;
      request.thread.wake();
    }
  }

  wakeAll(): void {
    for (const name of this.#queues.keys()) this.wake(name);
  }

  /** Whoever holds the file, or is ahead in its queue, in a mode that conflicts. */
  #blockers(request: OpenRequest): TCB[] {
    const { fs, sharing, threads } = this.#kernel;
    if (sharing === "unix" || !request.thread.holdsFirmly) return [];
    const conflicts = ({ mode }: { mode: Mode }) => mode !== "r" || request.mode !== "r";
    const inode = fs.find(request.name);
    const entries = inode ? [...fs.fileTable.entriesOn(inode)].filter(conflicts) : [];
    const blockers = new Set(firmHolders(entries).map(({ tid }) => threads.get(tid)));
    for (const ahead of this.#queues.get(request.name) ?? []) {
      if (ahead === request) break;
      if (conflicts(ahead)) blockers.add(ahead.thread);
    }
    return [...blockers];
  }
}
