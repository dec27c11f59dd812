// Where a race gives up. docs/limits.md has the main ones.

export const LIMITS = {
  /** Of the whole search. */
  states: 200_000,
  /** Up to so many states, it tries a switch before every call, and keeps more variants. */
  smallSearch: 5000,
  outcomes: 10_000,
  memory: 56 * 1024 * 1024,
  seconds: 30,
  /** Of one order. */
  calls: 5000,
  printedBytes: 256 * 1024,
  /** What a thread may run between two of its calls. */
  commands: 100_000,
};

export type Limits = typeof LIMITS;

/** The race cannot go on. The message says why, as the second half of a sentence. */
export class GaveUp extends Error {}

/** The search has been through all states, and from some of them no order leads to an end. */
export class Endless extends GaveUp {
  /** The `schedule` leads to such a state. */
  constructor(message: string, readonly schedule: number[]) {
    super(message);
  }
}

/** The whole search has met a limit, which is no fault of the order that was being run. */
export class AtLimit extends GaveUp {}
