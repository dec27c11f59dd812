// Two ways to let the event loop go round.

import { setImmediate } from "node:timers";

/** Makes a function whose callers share one promise, until `schedule` calls back. */
function shared(schedule: (callback: () => void) => void): () => Promise<void> {
  let coming: Promise<void> | undefined;
  return () =>
    coming ??= new Promise((resolve) =>
      schedule(() => {
        coming = undefined;
        resolve();
      })
    );
}

/** Resolves in the next round of the event loop. All callers in one round get the same promise. */
export const nextRound: () => Promise<void> = shared(setImmediate);

// A round is not rest enough: while it has work at hand, Deno looks for sockets that have become ready
// only in every 61st. It looks at once when all who are busy wait for one timer that is not yet due.
export const socketsPolled: () => Promise<void> = shared((callback) =>
  setImmediate(() => setTimeout(callback, 1))
);
