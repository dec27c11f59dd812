// At most so many events in any one minute.

const MINUTE_MS = 60_000;

export class RateLimit {
  #times: number[] = [];

  constructor(readonly perMinute: number) {}

  get isSpent(): boolean {
    this.#times = this.#times.filter((time) => time > Date.now() - MINUTE_MS);
    return this.#times.length >= this.perMinute;
  }

  spend(): void {
    this.#times.push(Date.now());
  }
}
