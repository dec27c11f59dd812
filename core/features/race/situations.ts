// The threads' half of the search, and the situations that the two halves make together. A thread's next call depends
// only on what it has learned so far. So the real shell is run only to find out what follows news that is new to it.

import { automaticAmong } from "./call.ts";
import { Detail, detailNeededFor, Probed } from "./detail.ts";
import { type Effect, type KnownState, KnownStates, type NumberedCall } from "./known_states.ts";
import { GaveUp } from "./limits.ts";
import { Numbering } from "./numbering.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";
import type { Race } from "./race.ts";
import type { Racer } from "./racer.ts";
import { Run } from "./run.ts";
import { FIRST_TID } from "./start.ts";
import { type NumberedPiece, type Variant, Variants } from "./variants.ts";

/** A thread, after all that it has learned. */
interface ThreadState {
  readonly number: number;
  readonly tid: number;
  /** It has none while it waits. */
  readonly call: NumberedCall | undefined;
  /** By the news that it gets. */
  readonly next: Map<string, Reaction>;
}

/** What a thread does between two calls. */
interface Reaction {
  /** What it becomes unless it is done, and any thread that it starts. */
  readonly threads: ThreadState[];
  readonly returned: readonly NumberedPiece[];
  /** The line's, if that has ended in this thread. */
  readonly status?: number;
}

/** The output so far, without errors and return values. */
interface OutputSoFar {
  readonly number: number;
  readonly size: number;
}

/** A state of the whole race, and one way to get there. */
export interface Situation {
  readonly kernel: KnownState;
  /** It is empty when the program has ended. */
  readonly threads: ThreadState[];
  readonly printed: OutputSoFar | undefined;
  readonly variant: Variant;
  readonly status: number | undefined;
  /** What the latest call has printed, and the return values after it. */
  readonly pieces: readonly NumberedPiece[];
  readonly previous: Situation | undefined;
  /** The thread that has made the latest call. */
  readonly tid: number;
  readonly callCount: number;
}

const BYTES_PER_THREAD = 600;
const BYTES_PER_REACTION = 150;
const BYTES_PER_SITUATION = 150;
const BYTES_PER_ITEM = 8;

const NOTHING: readonly NumberedPiece[] = [];

export function callsAt({ threads }: Situation): NumberedCall[] {
  const calls = [];
  for (const { call } of threads) if (call) calls.push(call);
  return calls;
}

/** Situations with the same key have the same futures. Their variants may differ, but have the same repertoire. */
export function keyOfSituation({ kernel, printed, status, variant, threads }: Situation): string {
  const numbers = [kernel.number, printed?.number, status, variant.repertoire];
  for (const { number } of threads) numbers.push(number);
  return numbers.join();
}

/** The situations that lead to this one, and itself. Those before `from` are left out. */
export function pathTo(situation: Situation, from = 0): Situation[] {
  const path = [];
  for (let at: Situation | undefined = situation; at && at.callCount >= from; at = at.previous) path.push(at);
  return path.reverse();
}

/** Situations with the same key look the same to a user if they agree in this. */
export function screenAt(situation: Situation): string {
  const pieces = pathTo(situation).flatMap(({ pieces }) => pieces).filter(({ kind }) => kind !== "error");
  return [situation.variant.errors, ...pieces.map(({ number }) => number)].join();
}

/** About how much memory the way to a situation takes, from the call `from` on. */
export function sizeOfWay(situation: Situation | undefined, from: number): number {
  let size = 0;
  for (; situation && situation.callCount >= from; situation = situation.previous) {
    size += BYTES_PER_SITUATION + situation.threads.length * BYTES_PER_ITEM;
  }
  return size;
}

export class Situations {
  /** The latest situation that was new. If a run gives up, it does so on the way there. */
  latest: Situation | undefined;
  readonly #race: Race;
  readonly #kernels: KnownStates;
  readonly #detail: Detail;
  readonly #onGrowth: () => void;
  readonly #variants = new Variants();
  readonly #numbering = new Numbering();
  readonly #mergedStates = new Map<number, ThreadState>();
  #stateCount = 0;
  #size = 0;
  #live: { run: Run; at: Situation } | undefined;

  /** `onGrowth` may throw. Thousands of calls can follow each other without a choice, so it is called after each new one. */
  constructor(race: Race, { detail, onGrowth }: { detail: Detail; onGrowth(): void }) {
    this.#race = race;
    this.#kernels = new KnownStates(race, { isExact: detail === Detail.all, variants: this.#variants });
    this.#detail = detail;
    this.#onGrowth = onGrowth;
  }

  /** About how much memory it takes. */
  get size(): number {
    return this.#kernels.size + this.#variants.size + this.#numbering.size + this.#size;
  }

  async first(): Promise<Situation> {
    const run = await Run.begin(this.#race);
    const threads = livingIn(run).map((racer) => this.#stateOf(racer));
    const pieces = run.returned.map((piece) => this.#variants.numbered(piece));
    const at = {
      kernel: this.#kernels.first,
      threads,
      printed: undefined,
      variant: this.#variantAfter(this.#variants.first, pieces),
      status: run.status,
      pieces,
      previous: undefined,
      tid: 0,
      callCount: 0,
    };
    this.#live = { run, at };
    return await this.after(at, automaticAmong(callsAt(at)));
  }

  /** The calls that must be tried. If nothing shows when a call is made, one moment is as good as another. */
  choicesAt(situation: Situation): NumberedCall[] {
    const calls = callsAt(situation);
    const quiet = calls.find(({ showsIn = Detail.least }) => showsIn > this.#detail);
    return quiet ? [quiet] : calls;
  }

  /** The situation after this call, and after those that follow it without a choice. */
  async after(situation: Situation, call: NumberedCall | undefined): Promise<Situation> {
    for (; call; call = automaticAmong(callsAt(situation))) {
      situation = this.#recall(situation, call) ?? await this.#findOut(situation, call);
      // A real run meets the limit too, and says where the program then is.
      if (this.#isPastLimit(situation)) await this.#runTo(this.latest = situation);
    }
    return situation;
  }

  outcomeAt(situation: Situation): Outcome {
    const { original: before, forOutcome: memory } = this.#race;
    const [{ kernel, status }, pieces] = [situation, pathTo(situation).flatMap(({ pieces }) => pieces)];
    return outcomeOf(kernel.traces, {
      pieces,
      status: status!,
      before,
      after: this.#kernels.filesIn(kernel),
      memory,
    });
  }

  /** The situation after one call, if nothing on the way there is new. */
  #recall(previous: Situation, call: NumberedCall): Situation | undefined {
    const effect = previous.kernel.effects.get(call.number);
    if (!effect) return undefined;
    const threads = [];
    let [returned, { status }] = [NOTHING, previous];
    for (const thread of previous.threads) {
      const news = newsFor(thread, { previous, call, effect });
      if (!news) {
        threads.push(thread);
        continue;
      }
      const reaction = thread.next.get(news);
      if (!reaction) return undefined;
      for (const each of reaction.threads) threads.push(each);
      returned = returned.length === 0
        ? reaction.returned
        : returned.concat(reaction.returned).sort((a, b) => a.tid - b.tid);
      status ??= reaction.status;
    }
    if (call.deed.call === "exec") threads.sort((a, b) => a.tid - b.tid);
    // An array that has grown keeps room to spare, and its copy does not.
    return this.#following(previous, { call, effect }, { threads: threads.slice(), returned, status });
  }

  async #findOut(previous: Situation, call: NumberedCall): Promise<Situation> {
    const needed = detailNeededFor(call, previous.kernel.tables);
    if (needed > this.#detail) throw new Probed(needed);
    const effect = previous.kernel.effects.get(call.number) ??
      await this.#kernels.tryOut(previous.kernel, call);
    const situation = this.latest = this.#following(previous, { call, effect }, {
      threads: [],
      returned: NOTHING,
    });
    for (const thread of previous.threads) {
      const news = newsFor(thread, { previous, call, effect });
      if (!news || thread.next.has(news)) continue;
      thread.next.set(news, await this.#learn(thread, situation));
      this.#size += BYTES_PER_REACTION + news.length;
    }
    this.#onGrowth();
    await this.#race.takeTurn();
    const whole = this.#recall(previous, call)!;
    if (this.#live!.at === situation) this.#live!.at = whole;
    return whole;
  }

  #following(
    previous: Situation,
    { call, effect: { state, printed } }: { call: NumberedCall; effect: Effect },
    { threads, returned, status }: Reaction,
  ): Situation {
    const pieces = printed ? [printed, ...returned] : returned;
    return {
      kernel: state,
      threads,
      printed: printed?.kind === "output" ? this.#printedAfter(previous.printed, printed) : previous.printed,
      variant: this.#variantAfter(previous.variant, pieces),
      status,
      pieces,
      previous,
      tid: call.tid,
      callCount: previous.callCount + 1,
    };
  }

  #isPastLimit({ callCount, printed, variant }: Situation): boolean {
    const { calls, printedBytes } = this.#race.limits;
    return callCount > calls || (printed?.size ?? 0) + variant.size > printedBytes;
  }

  /** What the thread does in that situation, with the thread that it may have started. */
  async #learn({ tid: own }: ThreadState, situation: Situation): Promise<Reaction> {
    const isNew = (tid: number) => !situation.previous!.threads.some((thread) => thread.tid === tid);
    const isConcerned = (tid: number) => tid === own || (own === situation.tid && isNew(tid));
    const run = await this.#runTo(situation);
    return {
      threads: livingIn(run).filter(({ tcb }) => isConcerned(tcb.tid)).map((racer) =>
        this.#merged(this.#stateOf(racer), { racer, situation })
      ),
      returned: run.returned.filter(({ tid }) => isConcerned(tid)).map((piece) =>
        this.#variants.numbered(piece)
      ),
      status: own === FIRST_TID ? run.status : undefined,
    };
  }

  /** Different news can leave a thread in the same state. Seeing that makes a loop that spins on a lock finite. */
  #merged(state: ThreadState, { racer, situation }: { racer: Racer; situation: Situation }): ThreadState {
    const key = keyOfState(state, { racer, situation });
    if (key === undefined) return state;
    const number = this.#numbering.numberOf(`state ${key}`);
    if (!this.#mergedStates.has(number)) this.#mergedStates.set(number, state);
    return this.#mergedStates.get(number)!;
  }

  /** A run cannot go back, so it starts again unless it is on the way. */
  async #runTo(situation: Situation): Promise<Run> {
    let { run, at } = this.#live!;
    let [start, ...path] = pathTo(situation, at.callCount);
    if (start !== at) [run, [start, ...path]] = [await Run.begin(this.#race), pathTo(situation)];
    for (const { tid, previous } of path) {
      const [next, expected] = [
        run.racers.get(tid)?.next,
        callsAt(previous!).find((call) => call.tid === tid)!,
      ];
      if (next?.deed.call !== expected.deed.call || next.isAutomatic !== expected.isAutomatic) {
        throw new GaveUp(
          `thread ${tid} depends on something that no call has told it, which race cannot follow`,
        );
      }
      await run.call(tid);
    }
    this.#live = { run, at: situation };
    return run;
  }

  #stateOf({ tcb: { tid }, next }: Racer): ThreadState {
    this.#size += BYTES_PER_THREAD;
    return { number: this.#stateCount++, tid, call: next && this.#kernels.numbered(next), next: new Map() };
  }

  #printedAfter(before: OutputSoFar | undefined, { bytes, number: piece }: NumberedPiece): OutputSoFar {
    const number = this.#numbering.numberOf(`${before?.number} ${piece}`);
    return { number, size: (before?.size ?? 0) + bytes.length };
  }

  #variantAfter(variant: Variant, pieces: readonly NumberedPiece[]): Variant {
    for (const piece of pieces) if (piece.kind !== "output") variant = this.#variants.after(variant, piece);
    return variant;
  }
}

/** Undefined if only all that the thread has learned describes it. */
function keyOfState(
  { tid, call }: ThreadState,
  { racer: { checkpoint }, situation }: { racer: Racer; situation: Situation },
): string | undefined {
  if (call?.deed.call === "exit") return `exit ${call.number}`;
  if (checkpoint?.at !== situation.callCount) return undefined;
  const [beginning] = pathTo(situation, checkpoint.since);
  return `${beginning.threads.find((each) => each.tid === tid)!.number} ${checkpoint.state}`;
}

/** What a thread learns from a call, or "" if that does not concern it. A look shows it everything. */
function newsFor(
  { tid }: ThreadState,
  { previous, call, effect }: { previous: Situation; call: NumberedCall; effect: Effect },
): string {
  const news = effect.news.get(tid) ?? "";
  return news && call.deed.call === "look" ? news + keyOfSituation(previous) : news;
}

function livingIn({ racers }: Run): Racer[] {
  return [...racers.values()].filter(({ isDone }) => !isDone);
}
