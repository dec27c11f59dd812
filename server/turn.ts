// One event loop serves everyone. Whoever has much to do works for a short turn, and then stands back.

import { setImmediate } from "node:timers";

/** The rest grows by as much as the work ran over. */
interface Rhythm {
  workMs: number;
  restMs: number;
}

const USER: Rhythm = { workMs: 1, restMs: 2 };

/** Sending to many serves many, so it gets a longer turn. */
const FAN_OUT: Rhythm = { workMs: 8, restMs: 0 };

const LONGEST_REST_MS = 1000;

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

// A round is not rest enough: while it has work at hand, Deno looks for sockets that have become ready
// only in every 61st. It looks at once when all who are busy wait for one timer that is not yet due.
export const socketsPolled: () => Promise<void> = shared((callback) =>
  setImmediate(() => setTimeout(callback, 1))
);

/** When anyone last called `pace`. Turns interleave, and each is charged only for the time since then. */
let lastPaceOfAnyone = 0;

export class Turn {
  readonly #rhythm: Rhythm;
  #workedMs = 0;
  #lastPace = 0;
  #lastRound: Promise<void> | undefined;
  #resting: Promise<void> | undefined;

  constructor(rhythm: Rhythm = USER) {
    this.#rhythm = rhythm;
  }

  /** Counts work that is done elsewhere. */
  charge(milliseconds: number): void {
    this.#workedMs += milliseconds;
  }

  /** Call this before and after each piece of work. It returns a promise once the turn is used up. */
  pace(): Promise<void> | undefined {
    if (this.#resting) return this.#resting;
    const [now, round] = [performance.now(), nextRound()];
    if (round === this.#lastRound) this.#workedMs += now - lastPaceOfAnyone;
    else this.#workedMs = Math.max(0, this.#workedMs - RECOVERY * (now - this.#lastPace));
    this.#lastPace = lastPaceOfAnyone = now;
    this.#lastRound = round;
    const overrunMs = this.#workedMs - this.#rhythm.workMs;
    if (overrunMs < 0) return undefined;
    return this.#resting = this.#restUntil(now + Math.min(this.#rhythm.restMs + overrunMs, LONGEST_REST_MS));
  }

  async #restUntil(time: number): Promise<void> {
    do await socketsPolled(); while (performance.now() < time);
    this.#workedMs = 0;
    this.#resting = this.#lastRound = undefined;
  }
}

/** Does something for each of many receivers, in turns. */
export async function fanOut<T>(receivers: Iterable<T>, send: (receiver: T) => void): Promise<void> {
  const turn = new Turn(FAN_OUT);
  for (const receiver of receivers) {
    send(receiver);
    const wait = turn.pace();
    if (wait) await wait;
  }
}
