// The steps of a history that are no longer its latest, and whose give way when there are too many: the oldest of
// whoever has made the most. They are dropped if nobody else's are older, and otherwise folded.

import { type Chunk, CHUNK_WEIGHT, folded, Maker, sizeOf, stepsOf } from "./chunk.ts";

/** Those who have nearly as much as the one with the most give way together, so that a chunk is folded once. */
const NEARLY = 3 / 4;

/** If nobody has this part of the whole, they are a crowd, and all give way together. */
const NOTABLE_PART = 1 / 200;

/** Losing a step of the operator counts as losing this many others. */
const LOSS_OF_OPERATOR = 1000;

/** Of a fold: its chunk, and its index there. */
interface Place {
  at: number;
  index: number;
  weight: number;
}

/** A fold counts as no step, but has its weight. */
type Amount = Record<"steps" | "weight", number>;

export class OlderSteps {
  /** Oldest first. */
  readonly chunks: Chunk[] = [];
  readonly total: Amount = { steps: 0, weight: 0 };
  /** The bytes of the chunks. */
  size = 0;
  readonly #byMaker = new Map<number, Amount>();

  add(chunk: Chunk): void {
    this.#splice(this.chunks.length, 0, chunk);
  }

  clear(): void {
    this.#splice(0, this.chunks.length);
  }

  /** Folds or drops some steps, of those who have the most by this measure. */
  giveWay(measure: keyof Amount): void {
    const makers = this.#whoGivesWay(measure);
    if (makers.has(Maker.fold)) return this.#joinTwoFolds();
    const at = this.chunks.findIndex((chunk) => chunk.makers.some((maker) => makers.has(maker)));
    const isDoomed = (maker: number) => maker === Maker.fold || makers.has(maker);
    if (this.chunks.slice(0, at + 1).every((chunk) => chunk.makers.every(isDoomed))) this.#splice(0, at + 1);
    else this.#fold(at, makers);
  }

  /** The operator's steps are what a class goes back to, so they may always fill half. */
  #whoGivesWay(measure: keyof Amount): Set<number> {
    const total = this.total[measure];
    const all = [...this.#byMaker].map(([maker, amount]) => ({ maker, has: amount[measure] }));
    const ofOperators = all.reduce((sum, { maker, has }) => maker < 0 ? sum + has : sum, 0);
    const candidates = all.filter(({ maker, has }) =>
      has > 0 && (ofOperators > total / 2 ? maker < 0 : maker >= 0)
    );
    const most = candidates.reduce((a, b) => a.has >= b.has ? a : b);
    if (most.maker === Maker.fold) return new Set([Maker.fold]);
    const least = most.has < total * NOTABLE_PART ? 0 : most.has * NEARLY;
    return new Set(
      candidates.filter(({ maker, has }) => maker !== Maker.fold && has >= least).map(({ maker }) => maker),
    );
  }

  /** Joins what is left to the chunks before it. A large fold is joined only to a like one, or each join would be slow. */
  #fold(at: number, makers: ReadonlySet<number>): void {
    this.#splice(at, 1, folded([this.chunks[at]], (maker) => makers.has(maker)));
    for (; at > 0; at--) {
      const pair = this.chunks.slice(at - 1, at + 1);
      const [earlier, later] = pair.map(({ weight }) => weight);
      const areFolds = pair.every(({ makers }) => makers.every((maker) => maker === Maker.fold));
      if (earlier + later > CHUNK_WEIGHT && !(areFolds && earlier <= 2 * later)) return;
      this.#splice(at - 1, 2, folded(pair, () => false));
    }
  }

  /**
   * A loop that rewrites large files leaves a heavy fold before each step of someone else. Only folding such a step
   * too makes room, so the one is chosen that frees the most for the least loss.
   */
  #joinTwoFolds(): void {
    let best: { gain: number; from: Place; to: Place } | undefined;
    let [from, loss]: [Place | undefined, number] = [undefined, 1];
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

  #splice(at: number, count: number, ...added: Chunk[]): void {
    for (const chunk of this.chunks.splice(at, count, ...added)) this.#count(chunk, -1);
    for (const chunk of added) this.#count(chunk, 1);
  }

  #count(chunk: Chunk, sign: 1 | -1): void {
    this.size += sign * sizeOf(chunk);
    for (const [i, maker] of chunk.makers.entries()) {
      const own = this.#byMaker.get(maker) ?? { steps: 0, weight: 0 };
      for (const amount of [own, this.total]) {
        amount.steps += maker === Maker.fold ? 0 : sign;
        amount.weight += sign * chunk.weights[i];
      }
      if (own.weight > 0) this.#byMaker.set(maker, own);
      else this.#byMaker.delete(maker);
    }
  }
}
