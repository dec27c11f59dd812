// Tells everyone else of each change, once it is durable. The first goes out at once; under load they
// go in batches, in which a thread's writes to one file are merged into the latest.

import { setTimeout as delay } from "node:timers/promises";
import type { TCB } from "../../core/kernel/tcb.ts";
import type { Change } from "../../core/protocol.ts";
import { Throttle } from "../throttle.ts";
import { fanOut } from "../turn.ts";
import type { Room } from "./room.ts";

/** A user who makes more changes than this must wait, or the flood would drown those on a slow network. */
const MAX_CHANGES_A_SECOND = 2000;

export class Broadcaster {
  readonly #room: Room;
  readonly #throttle = new Throttle(() => this.#send(), { leastMs: 10, mostMs: 100, factor: 20 });
  readonly #batch = new Map<string | number, Change>();
  #serial = 0;
  /** The changes of each user in the second that is running. */
  #second: { counts: Map<number, number>; over: Promise<void> } | undefined;

  constructor(room: Room) {
    this.#room = room;
    room.kernel.events.changed.listen((change) => {
      this.#count(change);
      room.store.whenSettled(() => room.store.failure ?? this.#add(change));
    });
  }

  /** A promise if this thread, with its jobs, has made too many changes. */
  swampedBy({ tid }: TCB): Promise<void> | undefined {
    return (this.#second?.counts.get(tid) ?? 0) >= MAX_CHANGES_A_SECOND ? this.#second!.over : undefined;
  }

  stop(): void {
    this.#throttle.stop();
  }

  #count(change: Change): void {
    if (this.#room.sessionCount < 2 || this.#batch.has(mergeKey(change))) return;
    this.#second ??= { counts: new Map(), over: delay(1000).then(() => this.#second = undefined) };
    const { counts } = this.#second;
    const { tid } = this.#room.kernel.threads.get(change.tid).owner;
    counts.set(tid, (counts.get(tid) ?? 0) + 1);
  }

  #add(change: Change): void {
    const key = mergeKey(change) || this.#serial++;
    this.#batch.delete(key);
    this.#batch.set(key, change);
    this.#throttle.ask();
  }

  async #send(): Promise<void> {
    const changes = [...this.#batch.values()];
    const authors = new Set(changes.map(({ tid }) => tid));
    this.#batch.clear();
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

/** Empty for a change that is never merged. */
function mergeKey({ kind, tid, file }: Change): string {
  return kind === "write" ? `${tid}/${file}` : "";
}
