// Records a run of a test as a timeline, with a chapter for each of the test's steps.

import type { Work } from "../base/work.ts";
import type { Step } from "../kernel/step.ts";
import type { SysLib } from "../kernel/syslib.ts";
import { History } from "../timeline/history.ts";
import { type Chapter, type Comparison, familyTest } from "../timeline/timeline.ts";
import type { Examiner } from "./checklist.ts";

export class TestRun implements Examiner {
  readonly #history: History;
  readonly #stopListening: () => void;
  readonly #chapters: Chapter[] = [];
  readonly #stops: number[] = [];
  #chapter: Chapter | undefined;

  /** `onCall` hears the calls of the test and its children, but for those that only print the results or pause. */
  constructor({ kernel, tcb }: SysLib, onCall: (step: Step) => void) {
    const isOwn = familyTest(tcb.tid);
    this.#history = new History(kernel);
    this.#stopListening = kernel.steps.listen((step) => {
      if (!this.#chapter || !isOwn(step)) return;
      this.#stops.push(this.#chapter.last = this.#history.last);
      if (step.isSystemCall) onCall(step);
    });
  }

  began(title: string): void {
    const first = this.#history.last + 1;
    this.#chapters.push(this.#chapter = { title, first, last: first, comparisons: [] });
  }

  compared(comparison: Comparison): void {
    this.#chapter!.comparisons!.push(comparison);
  }

  ended(failure?: string): void {
    this.#chapter!.failure = failure;
    this.#chapter = undefined;
  }

  /** Whoever may run a test on a disk may see all of that disk. */
  packed(title: string): Work<Uint8Array> {
    return this.#history.packed({ title, role: "operator", chapters: this.#chapters, stops: this.#stops });
  }

  close(): void {
    this.#stopListening();
    this.#history.pause();
  }
}
