// Finds every outcome of a race. It lets one thread run on for as long as that can, and tries the other threads
// from each state on the way only later. So it comes to the orders with few switches first.

import { SystemError } from "../../fs/errors.ts";
import { bytesOfText } from "../../shell/limits.ts";
import { excerpt } from "../../shell/raw_text.ts";
import type { Reservation } from "../../shell/terminal.ts";
import { grouped, plural } from "../../text.ts";
import { automaticAmong } from "./call.ts";
import { Endless, GaveUp, OutOfTime } from "./limits.ts";
import { callsAt, keyOfMoment, type Moment, Moments, pathTo, Probed } from "./moments.ts";
import type { Race } from "./race.ts";
import { type Found, runForEver, type Schedule, scheduleText } from "./schedule.ts";

interface Visit {
  /** The first way there, which has few switches. */
  readonly moment: Moment;
  /** The tids whose calls have been tried from here. */
  tried: number[];
  /** The states that one call leads here from. */
  sources: Visit[];
}

const CALLS_PER_TURN = 64;
const BYTES_PER_STATE = 500;
const BYTES_PER_CALL = 8;
const LONGEST_SCHEDULE = 200;

export class Search {
  /** By key. They stay if the search ends early. */
  readonly outcomes: Map<string, Found> = new Map();
  readonly #race: Race;
  readonly #memory: Reservation;
  #moments!: Moments;
  #visits = new Map<string, Visit>();
  #sizeOfOutcomes = 0;
  #callCount = 0;
  #latestEnd: Moment | undefined;

  constructor(race: Race) {
    this.#race = race;
    this.#memory = race.host.reserve();
  }

  get stateCount(): number {
    return this.#visits.size;
  }

  /** The schedule of the end that it has reached last, whether or not its outcome was new. */
  get latestEnd(): Schedule {
    return scheduleOf(this.#latestEnd!);
  }

  /** Throws GaveUp unless every order has been followed to its end. */
  async run(): Promise<void> {
    try {
      await this.#explore({ isExact: false });
    } catch (error) {
      if (!(error instanceof Probed)) throw error;
      await this.#explore({ isExact: true });
    }
    const doomed = await this.#firstDoomed();
    if (!doomed) return;
    const schedule = scheduleOf(doomed);
    await runForEver(this.#race, schedule).catch((error) => {
      throw error instanceof GaveUp && !(error instanceof OutOfTime)
        ? new Endless(after(schedule) + error.message, schedule)
        : error;
    });
  }

  async #explore(options: { isExact: boolean }): Promise<void> {
    await this.#race.takeTurn();
    [this.#moments, this.#visits] = [new Moments(this.#race, options), new Map()];
    this.#visit(await this.#moments.first());
    // A Map's loop visits what is added to it.
    for (const visit of this.#visits.values()) {
      for (const { tid } of this.#moments.choicesAt(visit.moment)) await this.#runOn(visit, tid);
    }
  }

  /** Goes on with one thread, and with the first other where that ends or waits. So even a huge search soon has outcomes. */
  async #runOn(visit: Visit, tid: number): Promise<void> {
    for (let { moment } = visit;;) {
      const calls = this.#moments.choicesAt(moment);
      const call = calls.find((call) => call.tid === tid) ?? calls[0];
      if (!call || visit.tried.includes(call.tid)) return;
      visit.tried = visit.tried.concat(tid = call.tid);
      try {
        moment = await this.#moments.after(moment, call);
      } catch (error) {
        if (!(error instanceof GaveUp) || error instanceof OutOfTime) throw error;
        throw new GaveUp(after(scheduleOf(this.#moments.latest ?? moment)) + error.message);
      }
      const next = this.#visit(moment);
      next.sources = next.sources.concat(visit);
      visit = next;
      if (++this.#callCount % CALLS_PER_TURN === 0) await this.#race.takeTurn();
    }
  }

  #visit(moment: Moment): Visit {
    const key = keyOfMoment(moment);
    const known = this.#visits.get(key);
    if (moment.parties.length === 0) this.#latestEnd = moment;
    if (known) return known;
    const { states } = this.#race.limits;
    if (this.#visits.size >= states) {
      throw new GaveUp(`the search stopped at its limit of ${grouped(states)} states`);
    }
    const visit = { moment, tried: [], sources: [] };
    this.#visits.set(key, visit);
    if (moment.parties.length === 0) this.#add(moment);
    this.#hold(this.#moments.size + this.#visits.size * BYTES_PER_STATE + this.#sizeOfOutcomes);
    return visit;
  }

  #hold(bytes: number): void {
    const { memory } = this.#race.limits;
    if (bytes > memory) throw new GaveUp(`the search stopped at its limit of ${memory / 2 ** 20} MiB`);
    try {
      this.#memory.resize(bytes);
    } catch (error) {
      throw error instanceof SystemError ? new GaveUp(`the search stopped, since ${error.message}`) : error;
    }
  }

  #add(moment: Moment): void {
    const [outcome, { outcomes }] = [this.#moments.outcomeAt(moment), this.#race.limits];
    if (this.outcomes.has(outcome.key)) return;
    if (this.outcomes.size >= outcomes) {
      throw new GaveUp(`the search stopped at its limit of ${plural(outcomes, "outcome")}`);
    }
    this.outcomes.set(outcome.key, { ...outcome, schedule: scheduleOf(moment) });
    const texts = [outcome.key, outcome.stdout, ...outcome.files.flat()];
    for (const text of texts) this.#sizeOfOutcomes += bytesOfText(text?.length ?? 0);
    this.#sizeOfOutcomes += BYTES_PER_STATE + moment.callCount * BYTES_PER_CALL;
  }

  /** The first moment from which no order leads to an end, if there is one. */
  async #firstDoomed(): Promise<Moment | undefined> {
    const canEnd = new Set<Visit>();
    for (const visit of this.#visits.values()) if (visit.moment.parties.length === 0) canEnd.add(visit);
    for (const { sources } of canEnd) {
      for (const source of sources) canEnd.add(source);
      if (++this.#callCount % (16 * CALLS_PER_TURN) === 0) await this.#race.takeTurn();
    }
    if (canEnd.size === this.#visits.size) return undefined;
    for (const visit of this.#visits.values()) if (!canEnd.has(visit)) return visit.moment;
  }
}

/** The start of a reason for giving up, which tells a user how to get there. */
function after(schedule: Schedule): string {
  return schedule.length > 0
    ? `after the schedule ${excerpt(scheduleText(schedule), LONGEST_SCHEDULE)}, `
    : "";
}

/** The choices that lead to the moment. */
function scheduleOf(moment: Moment): Schedule {
  const moves = pathTo(moment, 1).map(({ tid, previous }) => ({ tid, calls: callsAt(previous!) }))
    .filter(({ calls }) => !automaticAmong(calls));
  const first = moves.findIndex(({ calls }) => calls.length > 1);
  return first < 0 ? [] : moves.slice(first).map(({ tid }) => tid);
}
