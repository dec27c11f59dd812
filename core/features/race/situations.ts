// Which situation follows which. It puts together what the search knows of the kernel and of the threads, and has
// them find out what is new.

import { automaticAmong } from "./call.ts";
import { Detail, detailNeededFor, isUnseenSeek, Probed } from "./detail.ts";
import { type Effect, KnownStates, type NumberedCall } from "./known_states.ts";
import { KnownThreads } from "./known_threads.ts";
import { Numbering } from "./numbering.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";
import type { Race } from "./race.ts";
import {
  callsAt,
  keyOfSituation,
  piecesAt,
  type Situation,
  threadAt,
  type ThreadState,
} from "./situation.ts";
import { type NumberedPiece, type Variant, Variants } from "./variants.ts";

const NOTHING: readonly NumberedPiece[] = [];

export class Situations {
  /** The latest call that a real run was needed for. If that gives up, it does so on the way there. */
  latest: Pick<Situation, "previous" | "tid"> | undefined;
  readonly #race: Race;
  readonly #kernels: KnownStates;
  readonly #threads: KnownThreads;
  readonly #detail: Detail;
  readonly #onGrowth: () => void;
  readonly #variants = new Variants();
  readonly #outputs = new Numbering();

  /** `onGrowth` may throw. Thousands of calls can follow each other without a choice, so it is called after each new one. */
  constructor(race: Race, { detail, onGrowth }: { detail: Detail; onGrowth(): void }) {
    this.#race = race;
    this.#kernels = new KnownStates(race, { isExact: detail === Detail.all, variants: this.#variants });
    this.#threads = new KnownThreads(race, { kernels: this.#kernels, variants: this.#variants });
    this.#detail = detail;
    this.#onGrowth = onGrowth;
  }

  /** About how much memory it takes. */
  get size(): number {
    return this.#kernels.size + this.#threads.size + this.#variants.size + this.#outputs.size;
  }

  async first(): Promise<Situation> {
    const { threads, returned: pieces, status } = await this.#threads.first();
    const first = {
      kernel: this.#kernels.first,
      threads,
      printed: undefined,
      variant: this.#variantAfter(this.#variants.first, pieces),
      status,
      pieces,
      previous: undefined,
      tid: 0,
      callCount: 0,
    };
    const call = automaticAmong(callsAt(first));
    return call ? await this.after(first, call.tid) : first;
  }

  /** The threads whose calls must be tried. If nothing shows when a call is made, one moment is as good as another. */
  choicesAt(situation: Situation): number[] {
    const calls = callsAt(situation);
    const quiet = calls.find(({ showsIn = Detail.least }) => showsIn > this.#detail);
    return quiet ? [quiet.tid] : calls.map(({ tid }) => tid);
  }

  /** Whether the thread stands before a call, and nothing shows when that is made. */
  goesUnseen(situation: Situation, tid: number): boolean {
    const call = threadAt(situation, tid)?.call;
    const showsIn = call && isUnseenSeek(call, situation.kernel.tables) ? Detail.closes : call?.showsIn;
    return (showsIn ?? Detail.least) > this.#detail;
  }

  /** The situation after this thread's call, and after those that follow it without a choice. */
  async after(situation: Situation, tid: number): Promise<Situation> {
    for (let call = threadAt(situation, tid)!.call; call; call = automaticAmong(callsAt(situation))) {
      situation = this.#recall(situation, call) ?? await this.#findOut(situation, call);
      if (!this.#isPastLimit(situation)) continue;
      // A real run meets the limit too, and says where the program then is.
      this.latest = situation;
      await this.#threads.runPast(situation.previous!, call.tid);
    }
    return situation;
  }

  outcomeAt(situation: Situation): Outcome {
    const { kernel, status } = situation;
    const after = this.#kernels.filesIn(kernel);
    return outcomeOf(this.#race, {
      traces: kernel.traces,
      pieces: piecesAt(situation),
      status: status!,
      after,
    });
  }

  /** The situation after one call, if nothing on the way there is new. */
  #recall(previous: Situation, call: NumberedCall): Situation | undefined {
    const effect = previous.kernel.effects.get(call.number);
    if (!effect) return undefined;
    // V8 sees that the first situations all stay, and would put whatever the same literal makes later among what it
    // seldom collects. So neither this array nor the situation is a plain literal.
    const threads = Array.of<ThreadState>();
    let [returned, { status, printed }] = [NOTHING, previous];
    for (const thread of previous.threads) {
      const news = newsFor(thread.tid, { previous, call, effect });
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
    const pieces = effect.printed ? [effect.printed, ...returned] : returned;
    if (effect.printed?.kind === "output") {
      printed = {
        number: this.#outputs.numberOf(`${printed?.number} ${effect.printed.number}`),
        size: (printed?.size ?? 0) + effect.printed.bytes.length,
      };
    }
    return {
      ...previous,
      kernel: effect.state,
      threads,
      printed,
      variant: this.#variantAfter(previous.variant, pieces),
      status,
      pieces,
      previous,
      tid: call.tid,
      callCount: previous.callCount + 1,
    };
  }

  async #findOut(previous: Situation, call: NumberedCall): Promise<Situation> {
    const [{ kernel }, { tid }] = [previous, call];
    const needed = detailNeededFor(call, kernel.tables);
    if (needed > this.#detail) throw new Probed(needed);
    const effect = kernel.effects.get(call.number) ?? await this.#kernels.tryOut(kernel, call);
    this.latest = { previous, tid };
    for (const thread of previous.threads) {
      const news = newsFor(thread.tid, { previous, call, effect });
      if (news && !thread.next.has(news)) await this.#threads.learn(thread, { news, previous, tid });
    }
    this.#onGrowth();
    await this.#race.takeTurn();
    return this.#recall(previous, call)!;
  }

  #isPastLimit({ callCount, printed, variant }: Situation): boolean {
    const { calls, printedBytes } = this.#race.limits;
    return callCount > calls || (printed?.size ?? 0) + variant.size > printedBytes;
  }

  #variantAfter(variant: Variant, pieces: readonly NumberedPiece[]): Variant {
    for (const piece of pieces) if (piece.kind !== "output") variant = this.#variants.after(variant, piece);
    return variant;
  }
}

/** What a thread learns from a call, or "" if that does not concern it. A look shows it everything. */
function newsFor(
  tid: number,
  { previous, call, effect }: { previous: Situation; call: NumberedCall; effect: Effect },
): string {
  const news = effect.news.get(tid) ?? "";
  return news && call.deed.call === "look" ? news + keyOfSituation(previous) : news;
}
