// The clock of a room that runs in Deno.

import { setImmediate } from "node:timers";
import { type Clock, shared, TIMERS } from "../core/room/pacing/clock.ts";

const ROUNDS_PER_POLL = 61;

export const nextRound: () => Promise<void> = shared(setImmediate);

// A round is not rest enough: while it has work at hand, Deno looks for sockets that have become ready
// only in every 61st. It looks at once when all who are busy wait for one timer that is not yet due.
export const socketsPolled: () => Promise<void> = shared((callback) =>
  setImmediate(() => setTimeout(callback, 1))
);

/** Goes through those rounds, which takes 0.1 ms. The timer of `socketsPolled` takes 2 ms. */
async function socketsPolledAtOnce(): Promise<void> {
  for (let round = 0; round <= ROUNDS_PER_POLL; round++) await nextRound();
}

export const DENO_CLOCK: Clock = {
  ...TIMERS,
  nextRound,
  inputPolled: (options) => options?.isWaiting ? socketsPolledAtOnce() : socketsPolled(),
};
