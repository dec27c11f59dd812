// The threads' half of the search, and the moments that the two halves make together. A thread's next call depends
// only on what it has learned so far. So the real shell is run only to find out what follows news that is new to it.

import { concat } from "../../disk/bytes.ts";
import { automaticAmong } from "./call.ts";
import { type Effect, type KernelState, KernelStates, type NumberedCall } from "./kernel_states.ts";
import { GaveUp } from "./limits.ts";
import { Numbering } from "./numbering.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";
import type { Race } from "./race.ts";
import type { Party } from "./racer.ts";
import { Run } from "./run.ts";

/** A party of threads, after all that they have learned. Most parties are one thread. */
interface PartyState {
  readonly number: number;
  readonly id: number;
  /** Of its threads that are not done. */
  readonly tids: number[];
  readonly calls: NumberedCall[];
  /** By the news that it gets: what it becomes, and any party that it starts. */
  readonly next: Map<string, PartyState[]>;
}

interface Printed {
  readonly number: number;
  readonly bytes: Uint8Array;
  readonly before: Printed | undefined;
  readonly size: number;
}

/** A state of the whole race, and one way to get there. */
export interface Moment {
  readonly kernel: KernelState;
  /** It is empty when the program has ended. */
  readonly parties: PartyState[];
  readonly printed: Printed | undefined;
  readonly previous: Moment | undefined;
  /** The thread that has made the latest call. */
  readonly tid: number;
  readonly callCount: number;
}

/** The program has made a call that can see what the search has left out, so that must start again, and be exact. */
export class Probed extends Error {}

const BYTES_PER_PARTY = 600;

export function callsAt({ parties }: Moment): NumberedCall[] {
  const calls = [];
  for (const party of parties) for (const call of party.calls) calls.push(call);
  return calls;
}

/** Moments with the same key have the same futures. */
export function keyOfMoment({ kernel, printed, parties }: Moment): string {
  const numbers = [kernel.number, printed?.number];
  for (const { number } of parties) numbers.push(number);
  return numbers.join();
}

/** The moments that lead to this one, and itself. Those before `from` are left out. */
export function pathTo(moment: Moment, from = 0): Moment[] {
  const path = [];
  for (let at: Moment | undefined = moment; at && at.callCount >= from; at = at.previous) path.push(at);
  return path.reverse();
}

export class Moments {
  /** The latest moment that was new. If a run gives up, it does so on the way there. */
  latest: Moment | undefined;
  readonly #race: Race;
  readonly #kernels: KernelStates;
  readonly #isExact: boolean;
  readonly #numbering = new Numbering();
  readonly #mergedStates = new Map<number, PartyState>();
  #partyCount = 0;
  #live: { run: Run; at: Moment } | undefined;

  constructor(race: Race, options: { isExact: boolean }) {
    this.#race = race;
    this.#kernels = new KernelStates(race, options);
    this.#isExact = options.isExact;
  }

  /** About how much memory it takes. */
  get size(): number {
    return this.#kernels.size + this.#numbering.size + this.#partyCount * BYTES_PER_PARTY;
  }

  async first(): Promise<Moment> {
    const run = await Run.begin(this.#race);
    const parties = partiesOf(run).map((party) => this.#stateOf(party));
    const at = {
      kernel: this.#kernels.first,
      parties,
      printed: undefined,
      previous: undefined,
      tid: 0,
      callCount: 0,
    };
    this.#live = { run, at };
    return await this.after(at, automaticAmong(callsAt(at)));
  }

  /** The calls that must be tried. If nothing shows when a thread has ended, one moment is as good as another. */
  choicesAt(moment: Moment): NumberedCall[] {
    const calls = callsAt(moment);
    const exit = this.#isExact ? undefined : calls.find(({ isQuietExit }) => isQuietExit);
    return exit ? [exit] : calls;
  }

  /** The moment after this call, and after those that follow it without a choice. */
  async after(moment: Moment, call: NumberedCall | undefined): Promise<Moment> {
    for (; call; call = automaticAmong(callsAt(moment))) {
      moment = this.#recall(moment, call) ?? await this.#findOut(moment, call);
    }
    return moment;
  }

  outcomeAt({ kernel, printed }: Moment): Outcome {
    const chunks = [];
    for (; printed; printed = printed.before) chunks.push(printed.bytes);
    const [before, after] = [this.#race.original, this.#kernels.filesIn(kernel)];
    return outcomeOf(kernel.traces, { printed: concat(chunks.reverse()), before, after });
  }

  /** The moment after one call, if nothing on the way there is new. */
  #recall(previous: Moment, call: NumberedCall): Moment | undefined {
    const effect = previous.kernel.effects.get(call.number);
    if (!effect) return undefined;
    const parties = [];
    for (const party of previous.parties) {
      const news = newsFor(party, { previous, call, effect });
      const next = news ? party.next.get(news) : [party];
      if (!next) return undefined;
      for (const each of next) parties.push(each);
    }
    if (call.name === "exec") parties.sort((a, b) => a.id - b.id);
    // An array that has grown keeps room to spare, and its copy does not.
    const moment = this.#following(previous, { call, effect, parties: parties.slice() });
    return this.#isPastLimit(moment) ? undefined : moment;
  }

  async #findOut(previous: Moment, call: NumberedCall): Promise<Moment> {
    if (call.isProbing && !this.#isExact) throw new Probed();
    const effect = previous.kernel.effects.get(call.number) ??
      await this.#kernels.tryOut(previous.kernel, call);
    const moment = this.latest = this.#following(previous, { call, effect, parties: [] });
    // A real run meets the limit too, and says where the program then is.
    if (this.#isPastLimit(moment)) await this.#runTo(moment);
    for (const party of previous.parties) {
      const news = newsFor(party, { previous, call, effect });
      if (news && !party.next.has(news)) party.next.set(news, await this.#learn(party, moment));
    }
    await this.#race.takeTurn();
    const whole = this.#recall(previous, call)!;
    if (this.#live!.at === moment) this.#live!.at = whole;
    return whole;
  }

  #following(
    previous: Moment,
    { call, effect, parties }: { call: NumberedCall; effect: Effect; parties: PartyState[] },
  ): Moment {
    const printed = effect.printed ? this.#printedAfter(previous.printed, effect.printed) : previous.printed;
    return {
      kernel: effect.state,
      parties,
      printed,
      previous,
      tid: call.tid,
      callCount: previous.callCount + 1,
    };
  }

  #isPastLimit({ callCount, printed }: Moment): boolean {
    const { calls, printedBytes } = this.#race.limits;
    return callCount > calls || (printed?.size ?? 0) > printedBytes;
  }

  /** What the party has become at that moment, and the party that it may have started. */
  async #learn({ id, tids }: PartyState, moment: Moment): Promise<PartyState[]> {
    const isNew = (party: Party) => !moment.previous!.parties.some(({ id }) => id === party.id);
    const parties = partiesOf(await this.#runTo(moment));
    const concerned = parties.filter((party) =>
      party.id === id || (tids.includes(moment.tid) && isNew(party))
    );
    return concerned.map((party) => this.#merged(this.#stateOf(party), { party, moment }));
  }

  /** Different news can leave a thread in the same state. Seeing that makes a loop that spins on a lock finite. */
  #merged(state: PartyState, { party, moment }: { party: Party; moment: Moment }): PartyState {
    const key = keyOfState(state, { party, moment });
    if (key === undefined) return state;
    const number = this.#numbering.numberOf(`state ${key}`);
    if (!this.#mergedStates.has(number)) this.#mergedStates.set(number, state);
    return this.#mergedStates.get(number)!;
  }

  /** A run cannot go back, so it starts again unless it is on the way. */
  async #runTo(moment: Moment): Promise<Run> {
    let { run, at } = this.#live!;
    let [start, ...path] = pathTo(moment, at.callCount);
    if (start !== at) [run, [start, ...path]] = [await Run.begin(this.#race), pathTo(moment)];
    for (const { tid, previous } of path) {
      const [next, expected] = [
        run.racers.get(tid)?.next,
        callsAt(previous!).find((call) => call.tid === tid)!,
      ];
      if (next?.name !== expected.name || next.isAutomatic !== expected.isAutomatic) {
        throw new GaveUp(
          `thread ${tid} depends on something that no call has told it, which race cannot follow`,
        );
      }
      await run.call(tid);
    }
    this.#live = { run, at: moment };
    return run;
  }

  #stateOf({ id, members }: Party): PartyState {
    const living = members.filter(({ isDone }) => !isDone);
    const calls = living.flatMap(({ next }) => next ? [this.#kernels.numbered(next)] : []);
    return { number: this.#partyCount++, id, tids: living.map(({ tcb }) => tcb.tid), calls, next: new Map() };
  }

  #printedAfter(
    before: Printed | undefined,
    { bytes, number: piece }: NonNullable<Effect["printed"]>,
  ): Printed {
    const number = this.#numbering.numberOf(`${before?.number} ${piece}`);
    return { number, bytes, before, size: (before?.size ?? 0) + bytes.length };
  }
}

/** Undefined if only all that the party has learned describes it. */
function keyOfState(
  { calls: [call] }: PartyState,
  { party, moment }: { party: Party; moment: Moment },
): string | undefined {
  const { id, members, checkpoint } = party;
  if (members.length === 1 && call?.name === "exit") return `exit ${call.number}`;
  if (checkpoint?.at !== moment.callCount) return undefined;
  const [beginning] = pathTo(moment, checkpoint.since);
  return `${beginning.parties.find((each) => each.id === id)!.number} ${checkpoint.state}`;
}

/** What a party learns from a call, or "" if that does not concern it. A look shows it everything. */
function newsFor(
  { tids }: PartyState,
  { previous, call, effect }: { previous: Moment; call: NumberedCall; effect: Effect },
): string {
  let news = "";
  for (const { tid, text } of effect.news) if (tids.includes(tid)) news += text;
  return news && call.name === "look" ? news + keyOfMoment(previous) : news;
}

function partiesOf({ racers }: Run): Party[] {
  return [...new Set([...racers.values()].filter(({ isDone }) => !isDone).map(({ party }) => party))];
}
