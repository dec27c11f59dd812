// Finds every outcome of a race. It lets one thread run on for as long as that can, and tries the other threads
// from each state on the way only later. So it comes to the orders with few switches first.

import { bytesOfText } from "../../shell/limits.ts";
import { excerpt } from "../../shell/raw_text.ts";
import type { Reservation } from "../../shell/terminal.ts";
import { grouped, plural } from "../../text/mod.ts";
import { automaticAmong } from "./call.ts";
import { Detail, Probed } from "./detail.ts";
import { AtLimit, Endless, GaveUp } from "./limits.ts";
import { Numbering } from "./numbering.ts";
import { keysWithinGroup } from "./outcome.ts";
import type { Race } from "./race.ts";
import { type Found, runForEver, type Schedule, scheduleText } from "./schedule.ts";
import {
  callsAt,
  keyOfSituation,
  pathTo,
  screenAt,
  type Situation,
  Situations,
  sizeOfWay,
} from "./situations.ts";

interface Visit {
  /** The first way there, which has few switches. */
  readonly situation: Situation;
  /** The tids whose calls have been tried from here. */
  tried: number[];
  /** The states that one call leads here from. */
  sources: Visit[];
  /** An earlier visit to the same state, with another variant. */
  readonly sibling: Visit | undefined;
  /** Its `screenAt`, once that was needed. */
  screen: string | undefined;
}

const CALLS_PER_TURN = 64;
const BYTES_PER_STATE = 280;
const BYTES_PER_OUTCOME = 800;
const BYTES_PER_PAIR = 100;
const BYTES_PER_CALL = 8;
const LONGEST_SCHEDULE = 200;

/**
 * A thread that spins on a lock can repeat its error any number of times. So of the variants that only repeat or reorder
 * the same messages and values, a state keeps only so many. Two are enough to show that there is more than one outcome.
 */
const VARIANTS_KEPT = { inSmallSearch: 24, inLargeSearch: 2 };
const STATES_OF_SMALL_SEARCH = 5000;

export class Search {
  /** They stay if the search ends early. */
  readonly outcomes: Found[] = [];
  /** It has met more variants than it keeps. */
  hasMoreVariants = false;
  readonly #race: Race;
  readonly #memory: Reservation;
  #situations!: Situations;
  #visits: Visit[] = [];
  /** The latest for each `keyOfSituation`. */
  #visitByKey = new Map<string, Visit>();
  readonly #groups = new Numbering();
  readonly #keysOfOutcomes = new Set<string>();
  #sizeOfVisits = 0;
  #sizeOfOutcomes = 0;
  #callCount = 0;

  constructor(race: Race) {
    this.#race = race;
    this.#memory = race.reserve();
  }

  get stateCount(): number {
    return this.#visits.length;
  }

  /** Throws GaveUp unless every order has been followed to its end. */
  async run(): Promise<void> {
    const { start: { state: { rules } }, original } = this.#race;
    // A close lets a waiting open go on, and the last close of a deleted file frees blocks.
    const showsCloses = rules.sharing === "exclusive" || original.deletedFiles().length > 0;
    for (let detail: Detail | undefined = showsCloses ? Detail.closes : Detail.least; detail !== undefined;) {
      detail = await this.#explore(detail).then(() => undefined, (error) => {
        if (error instanceof Probed) return error.detail;
        throw error;
      });
    }
    const doomed = await this.#firstDoomed();
    if (!doomed) return;
    const schedule = scheduleOf(doomed);
    await runForEver(this.#race, schedule).catch((error) => {
      throw error instanceof GaveUp && !(error instanceof AtLimit)
        ? new Endless(after(schedule) + error.message, schedule)
        : error;
    });
  }

  async #explore(detail: Detail): Promise<void> {
    await this.#race.takeTurn();
    this.#situations = new Situations(this.#race, { detail, onGrowth: () => this.#holdMemory() });
    [this.#visits, this.#visitByKey, this.#sizeOfVisits] = [[], new Map(), 0];
    this.#visit(await this.#situations.first(), 0);
    // The loop visits what is added meanwhile.
    for (const visit of this.#visits) {
      for (const { tid } of this.#situations.choicesAt(visit.situation)) await this.#runOn(visit, tid);
    }
  }

  /** Goes on with one thread, and with the first other where that ends or waits. So even a huge search soon has outcomes. */
  async #runOn(visit: Visit, tid: number): Promise<void> {
    for (let { situation } = visit, kept = situation;;) {
      const calls = this.#situations.choicesAt(situation);
      const call = calls.find((call) => call.tid === tid) ?? calls[0];
      if (!call || visit.tried.includes(call.tid)) return;
      visit.tried = visit.tried.concat(tid = call.tid);
      try {
        situation = await this.#situations.after(situation, call);
      } catch (error) {
        if (!(error instanceof GaveUp) || error instanceof AtLimit) throw error;
        throw new GaveUp(after(scheduleOf(this.#situations.latest ?? situation)) + error.message);
      }
      const next = this.#visit(situation, kept.callCount + 1);
      next.sources = next.sources.concat(visit);
      this.#sizeOfVisits += 2 * BYTES_PER_CALL;
      visit = next;
      // What follows a visit must have the visit's own variant.
      if (situation.variant !== visit.situation.variant) situation = visit.situation;
      if (situation === visit.situation) kept = situation;
      if (++this.#callCount % CALLS_PER_TURN === 0) await this.#race.takeTurn();
    }
  }

  /** No other visit has the way to this situation, from the call `newFrom` on. */
  #visit(situation: Situation, newFrom: number): Visit {
    const key = keyOfSituation(situation);
    const sibling = this.#visitByKey.get(key);
    const known = sibling && this.#standInFor(situation, sibling);
    if (known) return known;
    const { states } = this.#race.limits;
    if (this.#visits.length >= states) {
      throw new AtLimit(`the search stopped at its limit of ${grouped(states)} states`);
    }
    const visit = { situation, tried: [], sources: [], sibling, screen: undefined };
    this.#visits.push(visit);
    this.#visitByKey.set(key, visit);
    this.#sizeOfVisits += BYTES_PER_STATE + key.length + sizeOfWay(situation, newFrom);
    if (situation.threads.length === 0) this.#add(situation);
    this.#holdMemory();
    return visit;
  }

  /** One of the visits to a situation's state, unless the situation needs its own. */
  #standInFor(situation: Situation, latest: Visit): Visit | undefined {
    const siblings = [];
    for (let visit: Visit | undefined = latest; visit; visit = visit.sibling) {
      if (visit.situation.variant === situation.variant) return visit;
      siblings.push(visit);
    }
    const { inSmallSearch, inLargeSearch } = VARIANTS_KEPT;
    const isFull =
      siblings.length >= (this.stateCount < STATES_OF_SMALL_SEARCH ? inSmallSearch : inLargeSearch);
    if (isFull && this.hasMoreVariants) return latest;
    const screen = screenAt(situation);
    const lookalike = siblings.find((visit) => this.#screenOf(visit) === screen);
    if (lookalike || !isFull) return lookalike;
    this.hasMoreVariants = true;
    return latest;
  }

  #screenOf(visit: Visit): string {
    if (visit.screen === undefined) this.#sizeOfVisits += (visit.screen = screenAt(visit.situation)).length;
    return visit.screen;
  }

  #holdMemory(): void {
    const { memory } = this.#race.limits;
    const bytes = this.#situations.size + this.#sizeOfVisits + this.#groups.size + this.#sizeOfOutcomes;
    if (bytes > memory) throw new AtLimit(`the search stopped at its limit of ${memory / 2 ** 20} MiB`);
    this.#memory.resize(bytes);
  }

  #add(situation: Situation): void {
    const [outcome, { outcomes }] = [this.#situations.outcomeAt(situation), this.#race.limits];
    const group = this.#groups.numberOf(outcome.group);
    const keys = keysWithinGroup(outcome).map((key) => `${group} ${key}`);
    if (keys.some((key) => this.#keysOfOutcomes.has(key))) return;
    if (this.outcomes.length >= outcomes) {
      throw new AtLimit(`the search stopped at its limit of ${plural(outcomes, "outcome")}`);
    }
    for (const key of keys) this.#keysOfOutcomes.add(key);
    this.outcomes.push({ ...outcome, schedule: scheduleOf(situation) });
    for (const text of [...keys, ...Object.values(outcome), ...outcome.files.flat(), outcome.returned]) {
      if (typeof text === "string") this.#sizeOfOutcomes += bytesOfText(text.length);
    }
    this.#sizeOfOutcomes += BYTES_PER_OUTCOME +
      (outcome.files.length + outcome.returnedByThread.length) * BYTES_PER_PAIR +
      situation.callCount * BYTES_PER_CALL;
  }

  /** The first situation from which no order leads to an end, if there is one. */
  async #firstDoomed(): Promise<Situation | undefined> {
    const canEnd = new Set<Visit>();
    for (const visit of this.#visits) if (visit.situation.threads.length === 0) canEnd.add(visit);
    for (const { sources } of canEnd) {
      for (const source of sources) canEnd.add(source);
      if (++this.#callCount % (16 * CALLS_PER_TURN) === 0) await this.#race.takeTurn();
    }
    return this.#visits.find((visit) => !canEnd.has(visit))?.situation;
  }
}

/** The start of a reason for giving up, which tells a user how to get there. */
function after(schedule: Schedule): string {
  return schedule.length > 0
    ? `after the schedule ${excerpt(scheduleText(schedule), LONGEST_SCHEDULE)}, `
    : "";
}

/** The choices that lead to the situation. */
function scheduleOf(situation: Situation): Schedule {
  const moves = pathTo(situation, 1).map(({ tid, previous }) => ({ tid, calls: callsAt(previous!) }))
    .filter(({ calls }) => !automaticAmong(calls));
  const first = moves.findIndex(({ calls }) => calls.length > 1);
  return first < 0 ? [] : moves.slice(first).map(({ tid }) => tid);
}
