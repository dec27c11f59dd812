// One event loop serves everyone. Whoever has much to do works for a short turn, and then stands back.

import { setImmediate } from "node:timers";

const TURN_MS = 1;

/** Sending to many serves many, so it gets a longer turn. */
const FAN_OUT_MS = 8;

/** Time away pays work off at this rate, so whoever takes less than a fifth of the server never stands back. */
const RECOVERY = 0.25;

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

/** Resolves in the next round of the event loop. */
export const nextRound: () => Promise<void> = shared(setImmediate);

// A round is not enough to stand back for: while it has work at hand, Deno looks for sockets that have
// become ready only in every 61st. A timer makes it look now.
const othersServed = shared((callback) => setTimeout(callback, 0));

export class Turn {
  readonly #lengthMs: number;
  #workedMs = 0;
  #lastCall = 0;
  #lastRound: Promise<void> | undefined;
  #standingBack: Promise<void> | undefined;

  constructor(lengthMs = TURN_MS) {
    this.#lengthMs = lengthMs;
  }

  /** Call this before and after each piece of work. It returns a promise once the turn is used up. */
  pace(): Promise<void> | undefined {
    if (this.#standingBack) return this.#standingBack;
    const [now, round] = [performance.now(), nextRound()];
    const elapsed = now - this.#lastCall;
    this.#workedMs = Math.max(
      0,
      this.#workedMs + (round === this.#lastRound ? elapsed : -RECOVERY * elapsed),
    );
    this.#lastCall = now;
    this.#lastRound = round;
    if (this.#workedMs < this.#lengthMs) return undefined;
    return this.#standingBack = othersServed().then(() => {
      this.#workedMs = 0;
      this.#standingBack = this.#lastRound = undefined;
    });
  }
}

/** Does something for each of many receivers, in turns. */
export async function fanOut<T>(receivers: Iterable<T>, send: (receiver: T) => void): Promise<void> {
  const turn = new Turn(FAN_OUT_MS);
  for (const receiver of receivers) {
    send(receiver);
    const wait = turn.pace();
    if (wait) await wait;
  }
}
