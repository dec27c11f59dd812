// `kernel.events`: the steps, split into one signal for each kind of news. It is there for programs that use
// ThreadOS as a library. Nothing in the project listens to it, and new code should listen to `kernel.steps`.

import { Signal } from "../base/signal.ts";
import type { FileTableEntry } from "../fs/file_table.ts";
import { callView } from "../inspect/call_view.ts";
import type { CallView } from "../inspect/views.ts";
import type { Change } from "../protocol/frames.ts";
import type { KernelState } from "./state.ts";
import { changesIn, type Step, threadsEndedIn } from "./step.ts";
import type { TCB } from "./tcb.ts";

export class KernelEvents {
  /** A call succeeded. `before` has the seek pointers that its thread had before it. */
  readonly transacted: Signal<{ thread: TCB; before: Map<FileTableEntry, number> }> = new Signal();
  /** A call wrote these blocks. */
  readonly committed: Signal<{ thread: TCB; blocks: readonly number[] }> = new Signal();
  /** A call put another image in the disk's place. */
  readonly replaced: Signal = new Signal();
  /** Every file is about to go. The value says why, in one word. */
  readonly erasing: Signal<string> = new Signal();
  readonly changed: Signal<Change> = new Signal();
  readonly called: Signal<CallView> = new Signal();
  /** A thread did something that all the others should be told. */
  readonly announced: Signal<{ thread: TCB; text: string }> = new Signal();
  readonly ended: Signal<{ thread: TCB; reason?: string }> = new Signal();
  /** Something that the inspector shows may have changed. */
  readonly stirred: Signal = new Signal();
  readonly #kernel: KernelState;
  /** A step knows only tids, and the kernel forgets a thread as it ends. */
  readonly #threads: Map<number, TCB>;

  static readonly #ofKernel = new WeakMap<KernelState, KernelEvents>();

  /** They are made on first use, so that a kernel whose events nobody asks for does no work for them. */
  static of(kernel: KernelState): KernelEvents {
    if (!this.#ofKernel.has(kernel)) this.#ofKernel.set(kernel, new KernelEvents(kernel));
    return this.#ofKernel.get(kernel)!;
  }

  private constructor(kernel: KernelState) {
    this.#kernel = kernel;
    this.#threads = new Map(kernel.threads.all().map((thread) => [thread.tid, thread]));
    kernel.steps.listen((step) => this.#split(step));
    const { store } = kernel;
    kernel.store = {
      commit: (step) => store?.commit(step),
      sync: async () => await store?.sync(),
      beforeErasing: (reason) => {
        store?.beforeErasing(reason);
        this.erasing.emit(reason);
      },
    };
  }

  #split(step: Step): void {
    for (const { table, before, after } of step.tables) {
      const started = table === "threads" && !before && this.#kernel.threads.find(after!.tid);
      if (started) this.#threads.set(started.tid, started);
    }
    const caller = this.#threads.get(step.tid);
    for (const tid of threadsEndedIn(step)) {
      const thread = this.#threads.get(tid);
      this.#threads.delete(tid);
      if (thread) this.ended.emit({ thread, reason: thread.endReason });
    }
    if (step.isSystemCall && !step.error && caller) this.#splitSuccess(step, caller);
    if (step.isSystemCall && this.called.isHeard) this.called.emit(callView(step));
    this.stirred.emit();
  }

  #splitSuccess(step: Step, thread: TCB): void {
    const { image, notice, writes } = step;
    if (image) this.replaced.emit();
    if (notice) this.announced.emit({ thread, text: notice });
    if (writes.length > 0) this.committed.emit({ thread, blocks: writes.map(({ block }) => block) });
    if (this.transacted.isHeard) this.transacted.emit({ thread, before: seekPointersBefore(step, thread) });
    for (const change of changesIn(step)) this.changed.emit(change);
  }
}

function seekPointersBefore({ tables }: Step, thread: TCB): Map<FileTableEntry, number> {
  const changes = tables.filter((change) => change.table === "entries");
  return new Map(
    thread.descriptors().flatMap(({ entry }) => {
      const { before } = changes.find(({ after }) => after?.id === entry.id) ?? { before: entry.row };
      return before ? [[entry, before.position === "end" ? entry.seekPtr : before.position]] : [];
    }),
  );
}
