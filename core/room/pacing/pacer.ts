// One event loop serves everyone, and the pacer decides who runs on it. Each user has an account, to which all
// their work is charged: their frames, commands, jobs and HTTP requests. An account works for a short turn, and
// then rests. Work that has to wait stands in one line, and goes on one piece at a time.

import { ServerBudget, UserBudget } from "./budget.ts";
import type { Clock } from "./clock.ts";

/** The rest grows by as much as the work ran over. */
export interface Rhythm {
  workMs: number;
  restMs: number;
}

const USER: Rhythm = { workMs: 1, restMs: 2 };
const LONGEST_REST_MS = 1000;

/** Time away pays work off at this rate, so whoever takes less than a fifth of the server never rests. */
const RECOVERY = 0.25;

/** After this much work from the line, the sockets are read. */
const POLL_AFTER_MS = 1;

/**
 * Commands that arrive together run interleaved in one round, in which no socket is read and the clock cannot tell whose
 * work is whose. Once a round has lasted this long, an account that has given way to another must stand in line.
 */
const LONG_ROUND_MS = 5;

/** With this many accounts in line, a sleep before each reading would leave two thirds of the server unused. */
const LONG_LINE = 8;

/** Everyone's replies wait for the flush of a large write, so that counts as its author's work. */
const BLOCKS_FREE_OF_CHARGE = 32;
const MS_PER_BLOCK = 0.08;
const MOST_CHARGED_MS = 20;

/** A user who makes more changes than this must rest, or the flood would drown those on a slow network. */
const MAX_CHANGES_A_SECOND = 2000;

/** Call it before each piece of work. While it returns a promise, wait for that and call it again. */
export type Pace = () => Promise<void> | undefined;

export async function takeTurn(pace: Pace): Promise<void> {
  for (let turn; (turn = pace());) await turn;
}

export interface PacerOptions {
  /** The bytes that may be held for all users, or another pacer's budget for them, and the bytes for one. */
  memory: number | ServerBudget;
  memoryOfUser: number;
  rhythm?: Rhythm;
}

export class Pacer {
  readonly memory: ServerBudget;
  readonly #memoryOfUser: number;
  readonly #rhythm: Rhythm;
  /** The accounts that have work waiting, in the order in which they are served. */
  readonly #line = new Set<Account>();
  #isServing = false;
  /** The account that the clock runs for. */
  #running: Account | undefined;
  #since = 0;
  #round: Promise<void> | undefined;
  #roundBegan = 0;

  constructor(readonly clock: Clock, { memory, memoryOfUser, rhythm = USER }: PacerOptions) {
    this.#rhythm = rhythm;
    this.memory = memory instanceof ServerBudget ? memory : new ServerBudget(memory);
    this.#memoryOfUser = memoryOfUser;
  }

  openAccount(rhythm: Rhythm = this.#rhythm): Account {
    return new Account(this, { rhythm, memory: new UserBudget(this.memory, this.#memoryOfUser) });
  }

  /** Charges the time so far, and runs the clock for `account` until the next call or the end of the round. */
  runClockFor(account: Account | undefined): number {
    const now = this.clock.now();
    this.#running?.chargeTime(this.#since, now);
    const round = account && this.clock.nextRound();
    if (round && round !== this.#round) {
      (this.#round = round).then(() => this.#endRound());
      this.#roundBegan = now;
    }
    if (account && account !== this.#running && now - this.#roundBegan > LONG_ROUND_MS) {
      this.#running?.sitOutRound();
    }
    this.#running = account;
    this.#since = now;
    return now;
  }

  stopClockOf(account: Account): void {
    if (this.#running === account) this.runClockFor(undefined);
  }

  enqueue(account: Account): void {
    this.#line.add(account);
    if (!this.#isServing) this.#serve();
  }

  #endRound(): void {
    // The line may already have started the next round's work.
    if (this.#running && this.#round !== this.clock.nextRound()) this.runClockFor(undefined);
  }

  /** Lets one piece of work run in each round, so that its cost is known before the next one starts. */
  async #serve(): Promise<void> {
    this.#isServing = true;
    await this.clock.nextRound();
    for (let polledAt = this.clock.now(); this.#line.size > 0;) {
      const now = this.runClockFor(undefined);
      const account = now - polledAt < POLL_AFTER_MS && this.#firstRested(now);
      if (account) {
        this.#line.delete(account);
        if (account.resumeOne()) this.#line.add(account);
        await this.clock.nextRound();
      } else {
        const isWaiting = this.#line.size >= LONG_LINE && this.#firstRested(now) !== undefined;
        await this.clock.inputPolled({ isWaiting });
        polledAt = this.clock.now();
      }
    }
    this.#isServing = false;
  }

  #firstRested(now: number): Account | undefined {
    for (const account of this.#line) if (account.isRestedAt(now)) return account;
  }
}

export class Account {
  readonly memory: UserBudget;
  readonly clock: Clock;
  readonly #pacer: Pacer;
  readonly #rhythm: Rhythm;
  #workedMs = 0;
  #workedUntil = 0;
  /** Work that is done elsewhere, and is added to the next charge. */
  #extraMs = 0;
  #restUntil = 0;
  /** A rest lasts to the end of its round. Or commands that arrive together could each rest while the others work. */
  #roundOfRest: Promise<void> | undefined;
  #changes = { count: 0, until: 0 };
  /** The foreground takes every second turn, however many jobs wait. */
  #foreground: PromiseWithResolvers<void> | undefined;
  #background: (() => void)[] | undefined;
  #foregroundWentLast = false;

  constructor(pacer: Pacer, { rhythm, memory }: { rhythm: Rhythm; memory: UserBudget }) {
    this.#pacer = pacer;
    this.clock = pacer.clock;
    this.#rhythm = rhythm;
    this.memory = memory;
  }

  /** The `Pace` of the foreground, which does one thing at a time. */
  pace(): Promise<void> | undefined {
    if (this.#startWork()) return undefined;
    this.#foreground ??= Promise.withResolvers();
    this.#pacer.enqueue(this);
    return this.#foreground.promise;
  }

  /**
   * The `Pace` of a job or an HTTP request. Any number of those may be ready at once, so each works only in a
   * round that the line has given to it. `startsNow` gives it the round in which it is made.
   */
  newTask({ startsNow = false }: { startsNow?: boolean } = {}): Pace {
    let round = startsNow ? this.clock.nextRound() : undefined;
    return () => {
      if (round === this.clock.nextRound() && this.#startWork()) return undefined;
      this.#pacer.enqueue(this);
      return new Promise((resolve) =>
        (this.#background ??= []).push(() => {
          round = this.clock.nextRound();
          resolve();
        })
      );
    };
  }

  /** The piece of work is done, so the time from now on is not this account's. */
  stopWork(): void {
    this.#pacer.stopClockOf(this);
  }

  chargeWrite(blocks: number): void {
    if (blocks > BLOCKS_FREE_OF_CHARGE) this.#extraMs += Math.min(blocks * MS_PER_BLOCK, MOST_CHARGED_MS);
  }

  /** For a change that others must be told of. */
  chargeChange(): void {
    const now = this.clock.now();
    if (now >= this.#changes.until) this.#changes = { count: 0, until: now + 1000 };
    if (++this.#changes.count >= MAX_CHANGES_A_SECOND) {
      this.#restUntil = Math.max(this.#restUntil, this.#changes.until);
    }
  }

  // The rest is for the pacer.

  chargeTime(from: number, to: number): void {
    const recovered = RECOVERY * (from - this.#workedUntil);
    this.#workedMs = Math.max(0, this.#workedMs - recovered) + (to - from) + this.#extraMs;
    this.#extraMs = 0;
    this.#workedUntil = to;
    const overrunMs = this.#workedMs - this.#rhythm.workMs;
    if (overrunMs < 0) return;
    this.#workedMs = 0;
    this.sitOutRound();
    this.#restUntil = Math.max(
      this.#restUntil,
      to + Math.min(this.#rhythm.restMs + overrunMs, LONGEST_REST_MS),
    );
  }

  sitOutRound(): void {
    this.#roundOfRest = this.clock.nextRound();
  }

  isRestedAt(time: number): boolean {
    return time >= this.#restUntil;
  }

  /** Lets one piece of work that waits go on, and returns whether more is waiting. */
  resumeOne(): boolean {
    const job = !this.#foreground || this.#foregroundWentLast ? this.#background?.shift() : undefined;
    this.#foregroundWentLast = !job;
    if (job) job();
    else {
      this.#foreground?.resolve();
      this.#foreground = undefined;
    }
    return this.#foreground !== undefined || Boolean(this.#background?.length);
  }

  #startWork(): boolean {
    const mayWork = this.isRestedAt(this.#pacer.runClockFor(this)) &&
      this.#roundOfRest !== this.clock.nextRound();
    if (!mayWork) this.stopWork();
    return mayWork;
  }
}
