// Runs a job when asked, at once if it has rested, and otherwise once for all who asked meanwhile.
// A job that took long rests long, so that it never gets more than its share of the server.

import { logBug } from "../log.ts";
import { nextRound } from "./rounds.ts";

export interface Rest {
  leastMs: number;
  mostMs: number;
  /** The rest is this many times as long as the job took. */
  factor: number;
}

export class Throttle {
  readonly #job: () => void | Promise<void>;
  readonly #rest: Rest;
  #state: "idle" | "busy" | "asked" | "stopped" = "idle";
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(job: () => void | Promise<void>, rest: Rest) {
    this.#job = job;
    this.#rest = rest;
  }

  ask(): void {
    if (this.#state === "idle") this.#run();
    else if (this.#state === "busy") this.#state = "asked";
  }

  stop(): void {
    this.#state = "stopped";
    clearTimeout(this.#timer);
  }

  async #run(): Promise<void> {
    this.#state = "asked";
    await nextRound(); // replies go first
    if (this.#isStopped) return;
    this.#state = "busy";
    const start = performance.now();
    try {
      await this.#job();
    } catch (error) {
      logBug(error);
    }
    if (this.#isStopped) return;
    const { leastMs, mostMs, factor } = this.#rest;
    this.#timer = setTimeout(() => {
      if (this.#state === "asked") this.#run();
      else this.#state = "idle";
    }, Math.min(mostMs, Math.max(leastMs, factor * (performance.now() - start))));
  }

  get #isStopped(): boolean {
    return this.#state === "stopped";
  }
}
