// The clock of a room that runs in a page.

import { type Clock, shared, TIMERS } from "../../core/room/pacing/clock.ts";

/** A timer would take 4 ms for each round. */
const nextRound = shared((callback) => {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(null);
});

const afterTimer = shared((callback) => setTimeout(callback));

/** In a tab that is not on show a timer takes a second, and there is no input to wait for. */
export const PAGE_CLOCK: Clock = {
  ...TIMERS,
  nextRound,
  inputPolled: () => document.hidden ? nextRound() : afterTimer(),
};
