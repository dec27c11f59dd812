// Some steps of a history, packed, with who made each.

import type { Step } from "../kernel/step.ts";
import { Fold, isFold, noLongerKept, type Numbered, numbered, spanOf } from "./fold.ts";
import { packStep, unpackSteps } from "./packed_steps.ts";
import { Packer, Unpacker } from "./packing.ts";
import { isConfidential } from "./rights.ts";

/** A maker is the tid of a user's own thread, which answers for its jobs too. That of an operator is negative. */
export const Maker = { fold: 0, kernel: -(2 ** 31) } as const;

/** A chunk is full at this weight. It is small enough that unpacking one holds nobody up. */
export const CHUNK_WEIGHT = 16 * 1024;

/** A chunk of zeros has few bytes. But its objects are on the heap, so there must not be too many of them either. */
const LEAST_SIZE = 8 * 1024;

export interface StepChunk {
  first: number;
  last: number;
  bytes: Uint8Array;
  /** The size of its steps when they are unpacked. */
  weight: number;
  isConfidential: boolean;
  /** The makers of its system calls. */
  callers: Int32Array;
  /** These two have a number for each step. */
  makers: Int32Array;
  weights: Int32Array;
}

export class ChunkWriter {
  last: number;
  readonly #packer = new Packer();
  readonly #callers = new Set<number>();
  #makers: number[] = [];
  #weights: number[] = [];
  #isConfidential = false;

  constructor(public first: number) {
    this.last = first - 1;
  }

  get weight(): number {
    return this.#packer.weight;
  }

  add(step: Step, maker: number): void {
    const weightBefore = this.weight;
    packStep(this.#packer, step);
    if (step.isSystemCall) this.#callers.add(maker);
    this.#makers.push(maker);
    this.#weights.push(this.weight - weightBefore);
    this.#isConfidential ||= isConfidential(step);
    this.last += spanOf(step);
  }

  /** None, or one with the steps so far. */
  chunks(): StepChunk[] {
    const { first, last, weight } = this;
    if (last < first) return [];
    const [makers, weights] = [new Int32Array(this.#makers), new Int32Array(this.#weights)];
    return [{
      first,
      last,
      weight,
      callers: new Int32Array(this.#callers),
      makers,
      weights,
      bytes: this.#packer.packed(),
      isConfidential: this.#isConfidential,
    }];
  }

  /** Goes on with an empty chunk. */
  clear(): void {
    this.#packer.clear();
    this.#callers.clear();
    [this.#makers, this.#weights, this.#isConfidential, this.first] = [[], [], false, this.last + 1];
  }
}

/** The bytes that it counts as. */
export function sizeOf({ bytes, makers, weights }: StepChunk): number {
  return Math.max(LEAST_SIZE, bytes.length + makers.byteLength + weights.byteLength);
}

/** Their bytes are only to be read. */
export function stepsOf({ first, bytes }: StepChunk): Numbered[] {
  return numbered(unpackSteps(new Unpacker(bytes, { shares: true })), first);
}

/** One chunk for some that follow each other. Each run of folds and of steps that give way becomes one fold. */
export function folded(chunks: StepChunk[], givesWay: (maker: number, step: number) => boolean): StepChunk {
  const writer = new ChunkWriter(chunks[0].first);
  let fold: Fold | undefined;
  const endFold = () => {
    if (fold) writer.add(fold.toStep(noLongerKept), Maker.fold);
    fold = undefined;
  };
  for (const chunk of chunks) {
    for (const [i, [number, step]] of stepsOf(chunk).entries()) {
      if (isFold(step) || givesWay(chunk.makers[i], number)) (fold ??= new Fold()).add(step);
      else {
        endFold();
        writer.add(step, chunk.makers[i]);
      }
    }
  }
  endFold();
  return writer.chunks()[0];
}
