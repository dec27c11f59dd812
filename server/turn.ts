// One event loop serves everyone. Whoever has much to do takes a short turn in each of its rounds.

import { setImmediate } from "node:timers";

const TURN_MS = 1;

let comingRound: Promise<void> | undefined;

/** Resolves once the sockets and timers that are ready have been served. */
export function nextRound(): Promise<void> {
  return comingRound ??= new Promise((resolve) =>
    setImmediate(() => {
      comingRound = undefined;
      resolve();
    })
  );
}

export class Turn {
  #round: Promise<void> | undefined;
  #endsAt = 0;

  /** Nothing while the turn lasts. After that, a promise of the next round. */
  pace(): Promise<void> | undefined {
    const round = nextRound();
    if (round === this.#round) return performance.now() > this.#endsAt ? round : undefined;
    this.#round = round;
    this.#endsAt = performance.now() + TURN_MS;
  }
}
