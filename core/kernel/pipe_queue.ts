// The threads that wait at pipes: readers for bytes, and writers for room. Each that goes on wakes the next.

import { some } from "../text/mod.ts";
import { type Awaits, isDeadlocked, unlessDeadlocked } from "./deadlock.ts";
import type { Pipe } from "./pipe.ts";
import type { TCB } from "./tcb.ts";
import { inform } from "./terminal.ts";
import { type PipeCall, type Wait, waitText } from "./wait.ts";

interface PipeRequest {
  thread: TCB;
  call: PipeCall;
  /** How many bytes it wants to move. */
  length: number;
  /** It is one of the many calls of a command. */
  isShells?: boolean;
}

export class PipeQueue {
  readonly #kernel: Awaits;
  readonly #queues = new WeakMap<Pipe, Set<PipeRequest>>();
  /** The wait that each thread's user was last told of, with the descriptors as they were then. */
  readonly #toldOf = new WeakMap<TCB, string>();

  constructor(kernel: Awaits) {
    this.#kernel = kernel;
  }

  /** Stands in the queue until the call can be made. The caller must then make it at once, and wake the next. */
  *waits(pipe: Pipe, request: PipeRequest): Generator<[Wait]> {
    const { thread, call, length } = request;
    if (!pipe.blocks(call, length)) return;
    const wait = { kind: "pipe", call, pipe: pipe.id } as const;
    const queue = this.#queues.get(pipe) ?? new Set();
    this.#queues.set(pipe, queue.add(request));
    try {
      while (pipe.blocks(call, length)) {
        unlessDeadlocked(this.#kernel, thread, wait);
        this.#tell(pipe, request, wait);
        yield [wait];
      }
    } finally {
      queue.delete(request);
      if (thread.interrupted) this.#toldOf.delete(thread);
      if (thread.terminated) this.wake(pipe); // it has no descriptor left by which to find the pipe
    }
  }

  /** Call this when a pipe has changed. At each end it wakes the first who can go on, or who never will. */
  wake(pipe: Pipe): void {
    for (const requests of Map.groupBy(this.#queues.get(pipe) ?? [], ({ call }) => call).values()) {
      if (requests.some(({ thread }) => !thread.waiting)) continue; // one is on its way already
      const next = requests.find(({ call, length }) => !pipe.blocks(call, length));
      const { thread } = next ?? requests[0];
      if (next || isDeadlocked(this.#kernel, thread)) thread.wake();
    }
  }

  /** Only a user's own thread says so, since the stages of a pipeline wait all the time. */
  #tell(pipe: Pipe, { thread, isShells }: PipeRequest, wait: Wait): void {
    const occasion = `${pipe.id} ${thread.fds.changes}`;
    if (
      thread.endsWithParent || pipe.limit !== undefined || (isShells && this.#toldOf.get(thread) === occasion)
    ) return;
    const others = this.#kernel.awaited(thread, wait).filter((other) => other !== thread);
    inform(thread.terminal, `${waitText(wait)}: waiting for ${some(others.map(({ label }) => label))}\n`);
    this.#toldOf.set(thread, occasion);
  }
}
