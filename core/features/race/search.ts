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
import { callsAt, keyOfSituation, pathTo, screenAt, type Situation } from "./situation.ts";
import { Situations } from "./situations.ts";
import type { Variant } from "./variants.ts";
import { NO_CHOICES, type Way, Ways } from "./ways.ts";

interface Visit {
  /** The first way there, which has few switches. */
  readonly way: Way;
  readonly variant: Variant;
  /** An earlier visit to the same state, with another variant. */
  readonly sibling: Visit | undefined;
  /** A bit for each of its choices that has been tried. */
  tried: bigint;
  /** Its `screenAt`, once that was needed. */
  screen: string | undefined;
  canEnd: boolean;
}

const CHOICES_PER_TURN = 32;
const LINKS_PER_TURN = 10_000;
const BYTES_PER_STATE = 170;
/** For a link, and a piece of a way. */
const BYTES_PER_CHOICE = 50;
const BYTES_PER_OUTCOME = 800;
const BYTES_PER_PAIR = 100;
const BYTES_PER_CALL = 8;
const LONGEST_SCHEDULE = 200;

/**
 * A thread that spins on a lock can repeat its error any number of times. So of the variants that only repeat or reorder
 * the same messages and values, a state keeps only so many. Two are enough to show that there is more than one outcome.
 */
const VARIANTS_KEPT = { inSmallSearch: 24, inLargeSearch: 2 };

export class Search {
  /** They stay if the search ends early. */
  readonly outcomes: Found[] = [];
  /** It has met more variants than it keeps. */
  hasMoreVariants = false;
  readonly #race: Race;
  readonly #memory: Reservation;
  #situations!: Situations;
  #ways!: Ways;
  #visits: Visit[] = [];
  /** The latest for each `keyOfSituation`. */
  #visitByKey = new Map<string, Visit>();
  /** One choice leads from each source to the target with the same index. */
  #links: { sources: Visit[]; targets: Visit[] } = { sources: [], targets: [] };
  readonly #groups = new Numbering();
  readonly #keysOfOutcomes = new Set<string>();
  #sizeOfVisits = 0;
  #sizeOfOutcomes = 0;
  #choiceCount = 0;
  /** It has outgrown `limits.smallSearch`. */
  #isLarge = false;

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
    const schedule = scheduleOf(await this.#ways.endOf(doomed.way));
    await runForEver(this.#race, schedule).catch((error) => {
      throw error instanceof GaveUp && !(error instanceof AtLimit)
        ? new Endless(after(schedule) + error.message, schedule)
        : error;
    });
  }

  async #explore(detail: Detail): Promise<void> {
    await this.#race.takeTurn();
    this.#situations = new Situations(this.#race, { detail, onGrowth: () => this.#holdMemory() });
    const first = await this.#situations.first();
    if (await this.#visitAllFrom(first)) return;
    this.#isLarge = true;
    await this.#visitAllFrom(first);
  }

  /** False if a small search has become large. That starts again, or threads would stay where it has stopped them. */
  async #visitAllFrom(first: Situation): Promise<boolean> {
    this.#ways = new Ways(this.#situations, { first, runsOn: this.#isLarge });
    [this.#visits, this.#visitByKey, this.#links] = [[], new Map(), { sources: [], targets: [] }];
    [this.#sizeOfVisits, this.hasMoreVariants] = [0, false];
    await this.#visit(first, NO_CHOICES);
    // The loop visits what is added meanwhile.
    for (const visit of this.#visits) {
      if (!this.#isLarge && this.stateCount > this.#race.limits.smallSearch) return false;
      const situation = await this.#ways.endOf(visit.way);
      for (const tid of this.#situations.choicesAt(situation)) await this.#runOn(visit, { situation, tid });
      if (++this.#choiceCount % CHOICES_PER_TURN === 0) await this.#race.takeTurn();
    }
    return true;
  }

  /** Goes on with one thread, and with the first other where that ends or waits. So even a huge search soon has outcomes. */
  async #runOn(visit: Visit, { situation, tid }: { situation: Situation; tid: number }): Promise<void> {
    for (let { way } = visit;;) {
      const choices = this.#situations.choicesAt(situation);
      const choice = Math.max(0, choices.indexOf(tid));
      const bit = 1n << BigInt(choice);
      if (choices.length === 0 || visit.tried & bit) return;
      visit.tried |= bit;
      // What follows a visit must have the visit's own variant.
      if (situation.variant !== visit.variant) situation = await this.#ways.endOf(way = visit.way);
      way = { tid: tid = choices[choice], previous: way };
      try {
        situation = await this.#ways.after(situation, tid);
      } catch (error) {
        if (!(error instanceof GaveUp) || error instanceof AtLimit) throw error;
        throw new GaveUp(after(scheduleOf(this.#situations.latest ?? situation)) + error.message);
      }
      this.#links.sources.push(visit);
      this.#links.targets.push(visit = await this.#visit(situation, way));
      this.#sizeOfVisits += BYTES_PER_CHOICE;
      if (++this.#choiceCount % CHOICES_PER_TURN === 0) await this.#race.takeTurn();
    }
  }

  async #visit(situation: Situation, way: Way): Promise<Visit> {
    const [key, { variant, threads }] = [keyOfSituation(situation), situation];
    const sibling = this.#visitByKey.get(key);
    const known = sibling &&
      (sibling.variant === variant ? sibling : await this.#standInFor(situation, sibling));
    if (known) return known;
    const { states } = this.#race.limits;
    if (this.#visits.length >= states) {
      throw new AtLimit(`the search stopped at its limit of ${grouped(states)} states`);
    }
    const visit = { way, variant, sibling, tried: 0n, screen: undefined, canEnd: threads.length === 0 };
    this.#visits.push(visit);
    this.#visitByKey.set(key, visit);
    this.#sizeOfVisits += BYTES_PER_STATE + key.length;
    if (visit.canEnd) this.#add(situation);
    this.#holdMemory();
    return visit;
  }

  /** One of the visits to a situation's state, unless the situation needs its own. */
  async #standInFor(situation: Situation, latest: Visit): Promise<Visit | undefined> {
    const siblings = [];
    for (let visit: Visit | undefined = latest; visit; visit = visit.sibling) {
      if (visit.variant === situation.variant) return visit;
      siblings.push(visit);
    }
    const { inSmallSearch, inLargeSearch } = VARIANTS_KEPT;
    const isSmall = this.stateCount < this.#race.limits.smallSearch;
    const isFull = siblings.length >= (isSmall ? inSmallSearch : inLargeSearch);
    if (isFull && this.hasMoreVariants) return latest;
    const screen = screenAt(situation);
    for (const visit of siblings) if (await this.#screenOf(visit) === screen) return visit;
    if (!isFull) return undefined;
    this.hasMoreVariants = true;
    return latest;
  }

  async #screenOf(visit: Visit): Promise<string> {
    if (visit.screen !== undefined) return visit.screen;
    visit.screen = screenAt(await this.#ways.endOf(visit.way));
    this.#sizeOfVisits += visit.screen.length;
    await this.#race.takeTurn();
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

  /** The first visit from which no order leads to an end, if there is one. */
  async #firstDoomed(): Promise<Visit | undefined> {
    const { sources, targets } = this.#links;
    for (let hasSpread = true; hasSpread;) {
      hasSpread = false;
      for (let i = sources.length - 1; i >= 0; i--) {
        if (targets[i].canEnd && !sources[i].canEnd) hasSpread = sources[i].canEnd = true;
        if (i % LINKS_PER_TURN === 0) await this.#race.takeTurn();
      }
    }
    return this.#visits.find(({ canEnd }) => !canEnd);
  }
}

/** The start of a reason for giving up, which tells a user how to get there. */
function after(schedule: Schedule): string {
  return schedule.length > 0
    ? `after the schedule ${excerpt(scheduleText(schedule), LONGEST_SCHEDULE)}, `
    : "";
}

/** The choices that lead to the situation. */
function scheduleOf(last: Pick<Situation, "previous" | "tid">): Schedule {
  const moves = (last.previous ? [...pathTo(last.previous, 1), last] : [])
    .map(({ tid, previous }) => ({ tid, calls: callsAt(previous!) }))
    .filter(({ calls }) => !automaticAmong(calls));
  const first = moves.findIndex(({ calls }) => calls.length > 1);
  return first < 0 ? [] : moves.slice(first).map(({ tid }) => tid);
}
