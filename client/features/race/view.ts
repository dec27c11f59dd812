// A race as its panels see it.

import type { ReadonlySignal } from "@preact/signals";
import type { Fact } from "../../../core/features/race/labels.ts";
import type { Offer, OfferedOutcome } from "../../../core/features/race/offer.ts";
import type { RaceScene } from "../../../core/features/race/recorded_run.ts";

export interface RaceView {
  readonly offer: Offer;
  /** Those of the offer, and any others that have been found by hand. */
  readonly outcomes: ReadonlySignal<OfferedOutcome[]>;
  /** By an outcome's digest, the schedules with which it has been reached by hand. */
  readonly found: ReadonlySignal<Map<number, Set<string>>>;
  /** Undefined unless the inspector shows this race. */
  readonly shown: ShownScene | undefined;
  showOrder(schedule: string): Promise<void>;
  startByHand(): Promise<void>;
  /** Lets a thread make its call at the moment on show. What came after that moment is dropped if it was another's. */
  step(tid: number, options?: { runsOn?: boolean }): Promise<void>;
  close(): Promise<void>;
}

export interface ShownScene {
  scene: RaceScene;
  /** The thread that Forward would let go. */
  planned: number | undefined;
  /** Up to the scene. */
  schedule: string;
  /** The digest of the outcome at the end of the timeline, if it has one. */
  ending: number | undefined;
  /** That outcome's, if the scene is the last. */
  label: Fact[] | undefined;
}
