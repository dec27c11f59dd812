// The time in a lesson. It passes by what is done, and not by the real clock, so a lesson plays the same way on any
// computer, and a long `sleep` takes no time. That is what lets a page play it again up to any of its lines.

import type { Timer } from "../../base/timer.ts";
import { type Clock, shared } from "../../room/pacing/clock.ts";

/** The pacer looks at the clock before each piece of work. */
const MS_PER_LOOK = 0.04;
const MS_PER_POLL = 1;

interface Alarm {
  time: number;
  callback(): void;
  cancel?(): void;
}

export class LessonClock implements Clock {
  readonly #real: Clock;
  readonly #alarms = new Set<Alarm>();
  #time = 0;
  /** How far it is ahead of the real clock, once it goes with that. */
  #lead: number | undefined;

  constructor(real: Clock) {
    this.#real = real;
  }

  now(): number {
    return this.#lead === undefined ? this.#time += MS_PER_LOOK : this.#real.now() + this.#lead;
  }

  readonly after: Timer = (ms, callback) => {
    if (this.#lead !== undefined) return this.#real.after(ms, callback);
    const alarm: Alarm = { time: this.#time + ms, callback };
    this.#alarms.add(alarm);
    return () => void (this.#alarms.delete(alarm) && alarm.cancel?.());
  };

  nextRound(): Promise<void> {
    return this.#real.nextRound();
  }

  inputPolled(options?: { isWaiting: boolean }): Promise<void> {
    return this.#lead === undefined ? this.#tick() : this.#real.inputPolled(options);
  }

  /** For when there is nothing to do but wait. */
  skipToAlarm(): void {
    this.#time = Math.max(this.#time, this.#byTime()[0]?.time ?? 0);
  }

  /** From now on it goes with the real clock. */
  letGo(): void {
    this.#lead = this.#time - this.#real.now();
    for (const alarm of this.#byTime()) {
      alarm.cancel = this.#real.after(alarm.time - this.#time, alarm.callback);
    }
  }

  readonly #tick = shared(async (done) => {
    await this.nextRound();
    this.#time += MS_PER_POLL;
    for (const alarm of this.#lead === undefined ? this.#byTime() : []) {
      if (alarm.time <= this.#time && this.#alarms.delete(alarm)) alarm.callback();
    }
    done();
  });

  #byTime(): Alarm[] {
    return [...this.#alarms].sort((a, b) => a.time - b.time);
  }
}
