// Takes back the calls that a failed commit leaves without a disk to stand on: those that wrote, and those
// that may have seen what they wrote.

import type { FileTableEntry } from "../../core/fs/file_table.ts";
import { CLOSED, FIRST_ASIDE, FIRST_FILE } from "../../core/kernel/descriptor_table.ts";
import type { Kernel } from "../../core/kernel/kernel.ts";
import { hasTrait } from "../../core/kernel/perform.ts";
import { THE_KERNEL } from "../../core/kernel/recorder.ts";
import type { TableChange } from "../../core/kernel/step.ts";
import type { TCB } from "../../core/kernel/tcb.ts";
import type { WhenDurable } from "../../core/room/storage.ts";
import type { DiskStore, UndurableStep } from "./disk_store.ts";

export class Rollback {
  readonly #kernel: Kernel;
  readonly #store: DiskStore;
  /** The number of the latest failure that undid a call of each thread. */
  readonly #undoneBy = new WeakMap<TCB, number>();
  #failures = 0;
  #reason = "";

  constructor(kernel: Kernel, store: DiskStore) {
    this.#kernel = kernel;
    this.#store = store;
    store.failed.listen(({ reason, image, undone }) => {
      this.#failures++;
      this.#reason = reason;
      kernel.recorder.event("remount", THE_KERNEL, () => {
        kernel.setRules({ failure: reason }); // so that closing a deleted file writes nothing
        this.#undo(undone.filter(({ call }) => !hasTrait(call, "blind")));
        kernel.freeze(image, reason);
      });
    });
    store.recovered.listen(() => kernel.thaw());
  }

  /**
   * The store's `whenDurable`, for work that starts now and may span many commits. It reports a failure if any
   * of that work may have been undone. Work that only waited while the store failed and recovered is not concerned.
   */
  watch(thread?: TCB): WhenDurable {
    const before = this.#failures;
    return (callback) =>
      this.#store.whenDurable(() => {
        if (this.#failures === before) return callback(undefined);
        const isOwn = (thread && this.#undoneBy.get(thread) || 0) > before;
        callback(isOwn || this.#store.failure ? this.#reason : undefined);
      });
  }

  /** Puts the seek pointers back, and closes what was opened or copied. */
  #undo(steps: UndurableStep[]): void {
    const { fs: { fileTable }, threads } = this.#kernel;
    const entries = new Map(fileTable.entries().map((entry) => [entry.id, entry]));
    const stillOpen = (id: number) => entries.get(id)?.count ? entries.get(id) : undefined;
    for (const { call, args, tables } of steps.toReversed()) {
      for (const change of tables.toReversed()) {
        // The shell puts back what it has set aside by itself.
        if (hasTrait(call, "copies a descriptor") && Number(args[0]) < FIRST_ASIDE) {
          this.#undoCopy(change, stillOpen);
        }
        const { table, before, after } = change;
        const entry = table === "entries" && after && stillOpen(after.id);
        if (!entry) continue;
        if (before) entry.moveTo(before.position);
        else fileTable.ffree(entry);
      }
    }
    for (const thread of steps.flatMap(({ tid }) => threads.find(tid) ?? [])) {
      // What it does next may rest on this, as in `cp a b && rm a`.
      thread.interrupt();
      this.#undoneBy.set(thread, this.#failures);
    }
  }

  /** Closes the copy. What `dup2` closed comes back if another descriptor has kept its entry alive. */
  #undoCopy(
    { table, before, after }: TableChange,
    stillOpen: (id: number) => FileTableEntry | undefined,
  ): void {
    if (table !== "descriptors") return;
    const { tid, fd } = (after ?? before)!;
    const thread = this.#kernel.threads.find(tid);
    if (
      !thread || fd < FIRST_FILE || fd >= FIRST_ASIDE ||
      thread.fds.at(fd) !== stillOpen(after?.entry ?? CLOSED)
    ) return;
    this.#kernel.setDescriptor(thread, fd, (before && stillOpen(before.entry)) ?? null);
  }
}
