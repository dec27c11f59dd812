// A kernel's latest steps, numbered from 1. They are kept packed, in chunks, and the oldest chunk goes first.
// No old state is kept, because any of them can be reached from the present one by undoing steps.

import { BLOCK_SIZE } from "../disk/block_device.ts";
import { concat } from "../disk/bytes.ts";
import { SystemError } from "../fs/errors.ts";
import type { Kernel } from "../kernel/kernel.ts";
import type { Step } from "../kernel/step.ts";
import { Signal } from "../signal.ts";
import { randomId } from "../random_id.ts";
import type { HistoryView } from "../views.ts";
import type { Work } from "../work.ts";
import { packStep, packSteps, unpackSteps } from "./packed_steps.ts";
import { Packer, Unpacker } from "./packing.ts";
import { isConfidential, publicBytes, publicStep } from "./rights.ts";
import { type State, stateOf, undo } from "./state.ts";
import { packHead, type Presentation } from "./timeline.ts";

export const STEPS_KEPT = 20_000;

/** Twice the disk's size comes on top, so that a format or a restore always fits. */
export const BYTES_KEPT = 16 * 1024 * 1024;

/** Small enough that unpacking one holds nobody up. */
const CHUNK_WEIGHT = 16 * 1024;

interface Chunk {
  first: number;
  last: number;
  bytes: Uint8Array;
  weight: number;
  isConfidential: boolean;
}

export class History {
  /** Tells by how many bytes the chunks have grown or shrunk. */
  readonly resized: Signal<number> = new Signal();
  readonly #id = randomId();
  readonly #chunks: Chunk[] = [];
  /** The steps that are in no chunk yet. */
  readonly #packer = new Packer();
  #packerIsConfidential = false;
  #firstInPacker = 1;
  #last = 0;
  #cleared = 0;
  #size = 0;
  #weight = 0;
  #kernel: Kernel | undefined;
  #stopListening: (() => void) | undefined;

  constructor(kernel: Kernel) {
    this.follow(kernel);
  }

  /** Goes on with the steps of this kernel. It must be in the state that the last step left. */
  follow(kernel: Kernel): void {
    this.#kernel = kernel;
    this.#stopListening = kernel.steps.listen((step) => this.#add(step));
  }

  /** Lets go of the kernel, and keeps the steps. */
  pause(): void {
    this.#closeChunk();
    this.#stopListening?.();
    this.#kernel = this.#stopListening = undefined;
  }

  get first(): number {
    return this.#chunks[0]?.first ?? this.#firstInPacker;
  }

  get last(): number {
    return this.#last;
  }

  /** The bytes of its chunks. */
  get size(): number {
    return this.#size;
  }

  get view(): HistoryView {
    return { id: this.#id, first: this.first, last: this.last, cleared: this.#cleared };
  }

  clear(): void {
    this.#closeChunk();
    while (this.#chunks.length > 0) this.dropOldest();
    this.#cleared = this.#last;
  }

  dropOldest(): void {
    const { bytes, weight } = this.#chunks.shift()!;
    this.#size -= bytes.length;
    this.#weight -= weight;
    this.resized.emit(-bytes.length);
  }

  /** The steps after that one with their numbers, a chunk at a time. Later changes make no difference to it. */
  stepsAfter(number: number): Iterable<[number, Step][]> {
    return laterSteps(this.#chunksAfter(number), number);
  }

  /** The state just after a step. Throws a SystemError if that step is not here. */
  stateAfter(number: number): Work<State> {
    const { first, last } = this;
    if (number >= first && number <= last) {
      return rewind(stateOf(this.#kernel!), { chunks: this.#chunksAfter(number), number });
    }
    const problem = number >= 1 && number < first ? `step ${number} is gone` : `there is no step ${number}`;
    const kept = first <= last ? `the room has steps ${first} to ${last}` : "the room has no steps now";
    throw new SystemError("ENOENT", `${problem}: ${kept}`);
  }

  /** The packed timeline. Whoever has it up to the step `after` gets only the later steps, if all are here. */
  packed(presentation: Presentation, { after = -1 }: { after?: number } = {}): Work<Uint8Array> {
    const goesOn = after >= this.first - 1 && after <= this.last;
    const chunks = this.#chunksAfter(goesOn ? after : 0);
    const first = chunks[0]?.first ?? this.last + 1;
    const isPublic = presentation.role !== "operator";
    if (goesOn) return join(packHead({ first }), { chunks, isPublic });
    const state = stateOf(this.#kernel!);
    if (isPublic) state.image.set(publicBytes(state.image.subarray(0, BLOCK_SIZE)));
    return join(packHead({ ...presentation, first, state, position: this.last }), { chunks, isPublic });
  }

  #add(step: Step): void {
    this.#last++;
    packStep(this.#packer, step);
    this.#packerIsConfidential ||= isConfidential(step);
    if (this.#packer.weight < CHUNK_WEIGHT) return;
    this.#closeChunk();
    const mostWeight = BYTES_KEPT + 2 * Math.max(this.#kernel!.image.length, step.image?.before.length ?? 0);
    while (this.#weight > mostWeight || this.#last - this.#chunks[0]?.last >= STEPS_KEPT) this.dropOldest();
  }

  /** None, or one with the steps in the packer. */
  #openChunks(): Chunk[] {
    const [first, last, packer] = [this.#firstInPacker, this.#last, this.#packer];
    if (last < first) return [];
    return [{
      first,
      last,
      bytes: packer.packed(),
      weight: packer.weight,
      isConfidential: this.#packerIsConfidential,
    }];
  }

  #closeChunk(): void {
    const [chunk] = this.#openChunks();
    if (!chunk) return;
    this.#chunks.push(chunk);
    this.#packer.clear();
    this.#packerIsConfidential = false;
    this.#firstInPacker = this.#last + 1;
    this.#size += chunk.bytes.length;
    this.#weight += chunk.weight;
    this.resized.emit(chunk.bytes.length);
  }

  #chunksAfter(number: number): Chunk[] {
    return [...this.#chunks, ...this.#openChunks()].filter(({ last }) => last > number);
  }
}

function numbered({ first, bytes }: Chunk): [number, Step][] {
  return unpackSteps(new Unpacker(bytes)).map((step, i) => [first + i, step]);
}

function* laterSteps(chunks: Chunk[], number: number): Generator<[number, Step][]> {
  for (const chunk of chunks) yield numbered(chunk).filter(([each]) => each > number);
}

function* rewind(state: State, { chunks, number }: { chunks: Chunk[]; number: number }): Work<State> {
  for (const steps of laterSteps(chunks.toReversed(), number)) {
    for (const [, step] of steps.reverse()) undo(state, step);
    yield;
  }
  return state;
}

function* join(
  head: Work<Uint8Array>,
  { chunks, isPublic }: { chunks: Chunk[]; isPublic: boolean },
): Work<Uint8Array> {
  const pieces = [yield* head];
  for (const chunk of chunks) {
    if (isPublic && chunk.isConfidential) {
      yield;
      pieces.push(packSteps(numbered(chunk).map(([, step]) => publicStep(step))));
    } else pieces.push(chunk.bytes);
  }
  return concat(pieces);
}
