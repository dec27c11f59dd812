// Runs a job when asked, at once if it has rested, and otherwise once for all who asked meanwhile.
// A job that took long rests long, so that it never gets more than its share of the server.

import { logBug } from "../log.ts";
import type { Clock } from "./clock.ts";

export interface Rest {
  leastMs: number;
  mostMs: number;
  /** The rest is this many times as long as the job took. */
  factor: number;
}

export class Throttle {
  readonly #job: () => void | Promise<void>;
  readonly #rest: Rest;
  readonly #clock: Clock;
  #state: "idle" | "busy" | "asked" | "stopped" = "idle";
  #running: Promise<void> | undefined;
  #cancelRest = () => {};

  constructor(job: () => void | Promise<void>, { rest, clock }: { rest: Rest; clock: Clock }) {
    this.#job = job;
    this.#rest = rest;
    this.#clock = clock;
  }

  ask(): void {
    if (this.#state === "idle") this.#running = this.#run();
    else if (this.#state === "busy") this.#state = "asked";
  }

  /** Does without the rest, and resolves once the job has run for all who have asked so far. */
  async hurry(): Promise<void> {
    await this.#running;
    this.#endRest();
    await this.#running;
  }

  stop(): void {
    this.#state = "stopped";
    this.#cancelRest();
  }

  async #run(): Promise<void> {
    const clock = this.#clock;
    this.#state = "asked";
    await clock.nextRound(); // replies go first
    if (this.#isStopped) return;
    this.#state = "busy";
    const start = clock.now();
    try {
      await this.#job();
    } catch (error) {
      logBug(error);
    }
    if (this.#isStopped) return;
    const { leastMs, mostMs, factor } = this.#rest;
    const restMs = Math.min(mostMs, Math.max(leastMs, factor * (clock.now() - start)));
    this.#cancelRest = clock.after(restMs, () => this.#endRest());
  }

  #endRest(): void {
    this.#cancelRest();
    if (this.#state === "asked") this.#running = this.#run();
    else if (this.#state === "busy") this.#state = "idle";
  }

  get #isStopped(): boolean {
    return this.#state === "stopped";
  }
}
