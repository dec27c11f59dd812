// Takes back the calls that a failed commit leaves without a disk to stand on: those that wrote, and those
// that may have seen what they wrote.

import type { Kernel, Transacted } from "../../core/kernel/kernel.ts";
import type { TCB } from "../../core/kernel/tcb.ts";
import type { DiskStore } from "./disk_store.ts";

export class Rollback {
  readonly #store: DiskStore;
  /** The calls since the disk was last durable, oldest first. */
  readonly #unsettled = new Set<Transacted>();
  /** The number of the latest failure that undid a call of each thread. */
  readonly #undoneBy = new WeakMap<TCB, number>();
  #failures = 0;
  #reason = "";

  constructor(kernel: Kernel, store: DiskStore) {
    this.#store = store;
    kernel.events.transacted.listen((call) => {
      this.#unsettled.add(call);
      store.whenSettled(() => this.#unsettled.delete(call));
    });
    store.failed.listen(({ reason, image }) => {
      this.#failures++;
      this.#reason = reason;
      for (const { thread, before } of [...this.#unsettled].reverse()) {
        thread.rewind(before);
        // What it does next may rest on this, as in `cp a b && rm a`.
        thread.interrupt();
        this.#undoneBy.set(thread, this.#failures);
      }
      this.#unsettled.clear();
      kernel.freeze(image, reason);
    });
    store.recovered.listen(() => kernel.thaw());
  }

  /**
   * Returns a function to ask once the store has settled. It says why work that starts now may have been
   * undone, if it may. Work that only waited while the store failed and recovered is not concerned.
   */
  watch(thread?: TCB): () => string | undefined {
    const before = this.#failures;
    return () => {
      const isOwn = (thread && this.#undoneBy.get(thread) || 0) > before;
      return isOwn || (this.#store.failure && this.#failures > before) ? this.#reason : undefined;
    };
  }
}
