// The steps of a history that are no longer its latest, and whose give way when there are too many: the oldest of
// whoever has made the most. They are dropped if nobody else's are older, and otherwise folded.

import { CHUNK_WEIGHT, folded, Maker, sizeOf, type StepChunk, stepsOf } from "./chunk.ts";

/** Those who have this part of what the busiest has count as the busiest too. */
const NEARLY = 3 / 4;

/** Those who have this part give way where their steps lie among those of the busiest. Many thin folds would be slow. */
const LIKEWISE = 1 / 4;

/** One fold takes about this much at most, since it holds everyone up. Smaller ones would have to be joined more often. */
const CHUNKS_AT_ONCE = 24;
const STEPS_AT_ONCE = 2000;

/** If nobody has this part of the whole, they are a crowd, and all give way together. */
const NOTABLE_PART = 1 / 200;

/** Losing a step of the operator counts as losing this many others. */
const LOSS_OF_OPERATOR = 1000;

/** Of a fold: its chunk, and its index there. */
interface FoldPlace {
  at: number;
  index: number;
  weight: number;
}

/** A fold counts as no step, but has its weight. */
type Amount = Record<"steps" | "weight", number>;

export class OlderSteps {
  /** Oldest first. */
  readonly chunks: StepChunk[] = [];
  readonly total: Amount = { steps: 0, weight: 0 };
  /** The bytes of the chunks. */
  size = 0;
  readonly #byMaker = new Map<number, Amount>();

  add(chunk: StepChunk): void {
    this.#splice(this.chunks.length, 0, chunk);
  }

  clear(): void {
    this.#splice(0, this.chunks.length);
  }

  /** Folds or drops some steps, of those who have the most by this measure. */
  giveWay(measure: keyof Amount): void {
    const { busiest, makers } = this.#whoGivesWay(measure);
    if (busiest.has(Maker.fold)) return this.#joinTwoFolds();
    const at = this.chunks.findIndex((chunk) => chunk.makers.some((maker) => busiest.has(maker)));
    // That someone has merely come or gone is not worth a fold.
    const isDoomed = ({ callers }: StepChunk) => callers.every((maker) => makers.has(maker));
    if (this.chunks.slice(0, at + 1).every(isDoomed)) return this.#splice(0, at + 1);
    const next = this.chunks.slice(at + 1, at + CHUNKS_AT_ONCE)
      .filter(({ first }) => first < this.chunks[at].last + STEPS_AT_ONCE);
    const end = next.findIndex((chunk) => !isDoomed(chunk) || chunk.weight > 2 * CHUNK_WEIGHT);
    this.#fold(at, { count: 1 + (end < 0 ? next.length : end), makers });
  }

  /** The operator's steps are what a class goes back to, so they may always fill half. */
  #whoGivesWay(measure: keyof Amount): { busiest: Set<number>; makers: Set<number> } {
    const total = this.total[measure];
    const all = [...this.#byMaker].map(([maker, amount]) => ({ maker, has: amount[measure] }));
    const ofOperators = all.reduce((sum, { maker, has }) => maker < 0 ? sum + has : sum, 0);
    const candidates = all.filter(({ maker, has }) =>
      has > 0 && (ofOperators > total / 2 ? maker < 0 : maker >= 0)
    );
    const most = candidates.reduce((most, { has }) => Math.max(most, has), 0);
    const having = (part: number) =>
      new Set(candidates.filter(({ has }) => has >= most * part).map(({ maker }) => maker));
    return { busiest: having(NEARLY), makers: having(most < total * NOTABLE_PART ? 0 : LIKEWISE) };
  }

  /** Joins what is left to the chunks before it. A large fold is joined only to a like one, or each join would be slow. */
  #fold(at: number, { count, makers }: { count: number; makers: ReadonlySet<number> }): void {
    this.#splice(at, count, folded(this.chunks.slice(at, at + count), (maker) => makers.has(maker)));
    const isFold = ({ makers }: StepChunk) => makers.every((maker) => maker === Maker.fold);
    let [from, { weight }, areFolds] = [at, this.chunks[at], isFold(this.chunks[at])];
    for (let earlier; (earlier = this.chunks[from - 1]); from--, weight += earlier.weight) {
      areFolds &&= isFold(earlier);
      if (weight + earlier.weight > CHUNK_WEIGHT && !(areFolds && earlier.weight <= weight)) break;
    }
    if (from < at) this.#splice(from, at + 1 - from, folded(this.chunks.slice(from, at + 1), () => false));
  }

  /**
   * A loop that rewrites large files leaves a heavy fold before each step of someone else. Only folding such a step
   * too makes room, so the one is chosen that frees the most for the least loss.
   */
  #joinTwoFolds(): void {
    let best: { gain: number; from: FoldPlace; to: FoldPlace } | undefined;
    let [from, loss]: [FoldPlace | undefined, number] = [undefined, 1];
    for (const [at, { makers, weights }] of this.chunks.entries()) {
      for (const [index, maker] of makers.entries()) {
        loss += maker < 0 ? LOSS_OF_OPERATOR : 1;
        if (maker !== Maker.fold) continue;
        const to = { at, index, weight: weights[index] };
        const gain = from ? Math.min(from.weight, to.weight) / loss : 0;
        if (gain > (best?.gain ?? 0)) best = { gain, from: from!, to };
        [from, loss] = [to, 1];
      }
    }
    if (!best) return this.#splice(0, 1);
    const [first, last] = [best.from, best.to].map(({ at, index }) => stepsOf(this.chunks[at])[index][0]);
    const chunks = this.chunks.slice(best.from.at, best.to.at + 1);
    this.#splice(best.from.at, chunks.length, folded(chunks, (_, step) => step > first && step < last));
  }

  #splice(at: number, count: number, ...added: StepChunk[]): void {
    for (const chunk of this.chunks.splice(at, count, ...added)) this.#count(chunk, -1);
    for (const chunk of added) this.#count(chunk, 1);
  }

  #count(chunk: StepChunk, sign: 1 | -1): void {
    this.size += sign * sizeOf(chunk);
    this.total.weight += sign * chunk.weight;
    chunk.makers.forEach((maker, i) => {
      const steps = maker === Maker.fold ? 0 : sign;
      const own = this.#byMaker.get(maker) ?? this.#byMaker.set(maker, { steps: 0, weight: 0 }).get(maker)!;
      this.total.steps += steps;
      own.steps += steps;
      own.weight += sign * chunk.weights[i];
      if (own.weight === 0) this.#byMaker.delete(maker);
    });
  }
}
