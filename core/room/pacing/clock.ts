// Time and the event loop, as a room is given them. A server and a page each have their own.

import { realTimer, type Timer } from "../../base/timer.ts";

export interface Clock {
  /** In milliseconds, from any start. */
  now(): number;
  readonly after: Timer;
  /** Resolves in the next round of the event loop. All callers in one round get the same promise. */
  nextRound(): Promise<void>;
  /** Resolves once input has been looked for. If work `isWaiting`, that should not take a sleep. */
  inputPolled(options?: { isWaiting: boolean }): Promise<void>;
}

/** Makes a function whose callers share one promise, until `schedule` calls back. */
export function shared(schedule: (callback: () => void) => void): () => Promise<void> {
  let coming: Promise<void> | undefined;
  return () =>
    coming ??= new Promise((resolve) =>
      schedule(() => {
        coming = undefined;
        resolve();
      })
    );
}

export const TIMERS: Pick<Clock, "now" | "after"> = { now: () => performance.now(), after: realTimer };
