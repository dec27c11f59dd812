// Three ways to let the event loop go round.

import { setImmediate } from "node:timers";

const ROUNDS_PER_POLL = 61;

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

/** Goes through those rounds, which takes 0.1 ms. The timer of `socketsPolled` takes 2 ms. */
export async function socketsPolledAtOnce(): Promise<void> {
  for (let round = 0; round <= ROUNDS_PER_POLL; round++) await nextRound();
}
