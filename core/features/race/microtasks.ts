// A race runs in microtasks alone, since a timer after each call would cost more than the call.

/** A thread that waits on a promise, or in a file's queue, is woken within three microtasks of the cause. */
const TICKS = 6;

export async function letWakeUpsArrive(): Promise<void> {
  for (let tick = 0; tick < TICKS; tick++) await undefined;
}
