// Tells everyone else of each change, once it is durable. The first goes out at once; under load they
// go in batches, in which a thread's writes to one file are merged into the latest.

import type { Change } from "../../core/protocol.ts";
import type { DiskStore } from "../storage/disk_store.ts";
import type { Broadcaster, Delivery } from "./broadcaster.ts";

export class ChangeFeed {
  readonly #store: DiskStore;
  readonly #sendSoon: () => void;
  readonly #batch = new Map<string | number, Change>();
  #serial = 0;

  constructor(broadcaster: Broadcaster, store: DiskStore) {
    this.#store = store;
    this.#sendSoon = broadcaster.feed(() => this.#gather(), { leastMs: 10, mostMs: 100, factor: 20 });
  }

  /** Returns false if the change only takes the place of one that has not been sent yet. */
  add(change: Change): boolean {
    const key = change.kind === "write" ? `${change.tid}/${change.file}` : this.#serial++;
    const isNews = !this.#batch.has(key);
    this.#store.whenDurable((failure) => {
      if (failure) return;
      this.#batch.delete(key);
      this.#batch.set(key, change);
      this.#sendSoon();
    });
    return isNews;
  }

  #gather(): Delivery {
    const changes = [...this.#batch.values()];
    const authors = new Set(changes.map(({ tid }) => tid));
    this.#batch.clear();
    const texts = changes.map((change) => JSON.stringify(change));
    const frameOf = (texts: string[]) =>
      texts.length > 0 && `{"type":"changes","changes":[${texts.join(",")}]}`;
    const whole = frameOf(texts);
    return ({ tcb: { tid }, outbox }) => {
      const frame = authors.has(tid) ? frameOf(texts.filter((_, i) => changes[i].tid !== tid)) : whole;
      if (frame) outbox.sendFrame(frame);
    };
  }
}
