// The threads' half of the search. A thread's next call depends only on what it has learned so far. So the real shell
// is run only to find out what follows news that is new to it.

import type { KnownStates } from "./known_states.ts";
import { GaveUp } from "./limits.ts";
import { Numbering } from "./numbering.ts";
import type { Race } from "./race.ts";
import type { Racer } from "./racer.ts";
import { Run } from "./run.ts";
import { pathTo, type Reaction, type Situation, threadAt, type ThreadState } from "./situation.ts";
import { FIRST_TID } from "./start.ts";
import type { Variants } from "./variants.ts";

const BYTES_PER_THREAD = 600;
const BYTES_PER_REACTION = 150;

export class KnownThreads {
  readonly #race: Race;
  readonly #kernels: KnownStates;
  readonly #variants: Variants;
  readonly #numbering = new Numbering();
  readonly #states = new Map<number, ThreadState>();
  #size = 0;
  /** The real run, and the situation after which it has made its latest call. */
  #live: { run: Run; previous?: Situation; tid?: number } | undefined;

  constructor(race: Race, { kernels, variants }: { kernels: KnownStates; variants: Variants }) {
    this.#race = race;
    this.#kernels = kernels;
    this.#variants = variants;
  }

  /** About how much memory it takes. */
  get size(): number {
    return this.#size + this.#numbering.size;
  }

  /** What the program does before its first call. */
  async first(): Promise<Reaction> {
    const run = await Run.begin(this.#race);
    this.#live = { run };
    return this.#reactionIn(run, { concerns: () => true });
  }

  /** Enters what `thread` does with the `news` that it gets when thread `tid` makes its call in `previous`. */
  async learn(
    thread: ThreadState,
    { news, previous, tid }: { news: string; previous: Situation; tid: number },
  ): Promise<void> {
    const run = await this.runPast(previous, tid);
    const isNew = (other: number) => !threadAt(previous, other) && !run.racers.get(other)!.isDone;
    const concerns = (other: number) => other === thread.tid || (thread.tid === tid && isNew(other));
    thread.next.set(news, this.#reactionIn(run, { concerns, previous }));
    this.#size += BYTES_PER_REACTION + news.length;
  }

  /** A run that has come to that situation, and then made one call of `tid`. It cannot go back, so it may start again. */
  async runPast(previous: Situation, tid: number): Promise<Run> {
    const live = this.#live!;
    if (live.previous === previous && live.tid === tid) return live.run;
    const ahead = pathTo(previous, live.run.callCount);
    const isOnTheWay = ahead.length > 0 && ahead[0].previous === live.previous &&
      (!live.previous || ahead[0].tid === live.tid);
    const [run, path] = isOnTheWay ? [live.run, ahead] : [await Run.begin(this.#race), pathTo(previous)];
    for (const [i, situation] of path.entries()) {
      const caller = path[i + 1]?.tid ?? tid;
      const [next, expected] = [run.racers.get(caller)?.next, threadAt(situation, caller)!.call!];
      if (next?.deed.call !== expected.deed.call || next.isAutomatic !== expected.isAutomatic) {
        throw new GaveUp(
          `thread ${caller} depends on something that no call has told it, which race cannot follow`,
        );
      }
      await run.call(caller, { notesCheckpoints: situation === previous });
    }
    this.#live = { run, previous, tid };
    return run;
  }

  #reactionIn(
    { racers, returned, status }: Run,
    { concerns, previous }: { concerns(tid: number): boolean; previous?: Situation },
  ): Reaction {
    return {
      threads: [...racers.values()].filter(({ isDone, tcb }) => !isDone && concerns(tcb.tid))
        .map((racer) => this.#stateOf(racer, previous)),
      returned: returned.filter(({ tid }) => concerns(tid)).map((piece) => this.#variants.numbered(piece)),
      status: concerns(FIRST_TID) ? status : undefined,
    };
  }

  /** Different news can leave a thread in the same state. Seeing that makes a loop that spins on a lock finite. */
  #stateOf({ tcb: { tid }, next, checkpoint }: Racer, previous: Situation | undefined): ThreadState {
    const call = next && this.#kernels.numbered(next);
    let key = `unlike any other ${this.#states.size}`;
    if (call?.deed.call === "exit") key = `exit ${call.number}`;
    else if (previous && checkpoint?.at === previous.callCount + 1) {
      const [beginning] = pathTo(previous, checkpoint.since);
      key = `${threadAt(beginning, tid)!.number} ${checkpoint.state}`;
    }
    const number = this.#numbering.numberOf(key);
    if (!this.#states.has(number)) {
      this.#states.set(number, { number, tid, call, next: new Map() });
      this.#size += BYTES_PER_THREAD;
    }
    return this.#states.get(number)!;
  }
}
