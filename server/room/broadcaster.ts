// Tells everyone else of each change, once it is durable. The first goes out at once; under load they
// go in batches, in which a thread's writes to one file are merged into the latest.

import type { TCB } from "../../core/kernel/tcb.ts";
import type { Change } from "../../core/protocol.ts";
import { Throttle } from "../throttle.ts";
import { fanOut } from "../turn.ts";
import type { Room } from "./room.ts";

/** A thread with this many changes in a batch waits for it to go, or its flood would drown slow readers. */
const MAX_CHANGES_OF_THREAD = 500;

export class Broadcaster {
  readonly #room: Room;
  readonly #throttle = new Throttle(() => this.#send(), { leastMs: 10, mostMs: 100, factor: 20 });
  #batch = new Map<string | number, Change>();
  #counts = new Map<number, number>();
  #serial = 0;
  #taken = Promise.withResolvers<void>();

  constructor(room: Room) {
    this.#room = room;
    room.kernel.events.changed.listen((change) => {
      room.store.whenSettled(() => room.store.failure ?? this.#add(change));
    });
  }

  /** A promise if this thread, with its jobs, has put too much into the batch. */
  swampedBy(thread: TCB): Promise<void> | undefined {
    let count = this.#counts.get(thread.tid) ?? 0;
    for (const child of thread.children) if (child.endsWithParent) count += this.#counts.get(child.tid) ?? 0;
    return count >= MAX_CHANGES_OF_THREAD ? this.#taken.promise : undefined;
  }

  stop(): void {
    this.#throttle.stop();
    this.#take();
  }

  #add(change: Change): void {
    const key = change.kind === "write" ? `${change.tid}/${change.file}` : this.#serial++;
    if (!this.#batch.delete(key)) this.#counts.set(change.tid, (this.#counts.get(change.tid) ?? 0) + 1);
    this.#batch.set(key, change);
    this.#throttle.ask();
  }

  #take(): { changes: Change[]; authors: Map<number, number> } {
    const taken = { changes: [...this.#batch.values()], authors: this.#counts };
    this.#batch = new Map();
    this.#counts = new Map();
    this.#taken.resolve();
    this.#taken = Promise.withResolvers();
    return taken;
  }

  async #send(): Promise<void> {
    const { changes, authors } = this.#take();
    const texts = changes.map((change) => JSON.stringify(change));
    const frameOf = (texts: string[]) =>
      texts.length > 0 && `{"type":"changes","changes":[${texts.join(",")}]}`;
    const whole = frameOf(texts);
    await fanOut(this.#room.sessions(), ({ tcb: { tid }, outbox }) => {
      const frame = authors.has(tid) ? frameOf(texts.filter((_, i) => changes[i].tid !== tid)) : whole;
      if (frame) outbox.peer?.send(frame);
    });
  }
}
