// How fast members may make new rooms: each thread has a limit, and so have all of them together.

import { SystemError } from "../../core/fs/errors.ts";
import { RateLimit } from "../../core/room/pacing/rate_limit.ts";
import type { Session } from "../../core/room/session.ts";
import type { ServerLimits } from "../config.ts";

export class CreationRates {
  readonly #limits: ServerLimits;
  readonly #ofServer: RateLimit;
  readonly #ofThreads = new WeakMap<Session, RateLimit>();

  constructor(limits: ServerLimits) {
    this.#limits = limits;
    this.#ofServer = new RateLimit(limits.roomsPerMinute);
  }

  /** Counts one new room against both limits. If either is reached, it throws and counts nothing. */
  spend(by: Session): void {
    const ofThread = this.#ofThreads.get(by) ?? new RateLimit(this.#limits.roomsPerMinuteOfThread);
    this.#ofThreads.set(by, ofThread);
    requireUnspent(ofThread, "a thread");
    requireUnspent(this.#ofServer, "the server");
    ofThread.spend();
    this.#ofServer.spend();
  }
}

function requireUnspent({ isSpent, perMinute }: RateLimit, who: string): void {
  if (!isSpent) return;
  throw new SystemError("EAGAIN", `too fast: the limit for ${who} is ${perMinute} new rooms a minute`);
}
