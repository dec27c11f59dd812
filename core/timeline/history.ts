// A kernel's steps, numbered from 1 and packed in chunks: all of the latest, and a fair share of the older ones.
// No old state is kept, because any of them can be reached from the present one by undoing steps.

import { concat } from "../base/bytes.ts";
import { randomId } from "../base/ids.ts";
import { Signal } from "../base/signal.ts";
import { atOnce, type Work } from "../base/work.ts";
import { SystemError } from "../fs/errors.ts";
import type { HistoryView } from "../inspect/views.ts";
import type { KernelInternals } from "../kernel/internals.ts";
import { type State, stateOf, undo } from "../kernel/state.ts";
import type { Step } from "../kernel/step.ts";
import { CHUNK_WEIGHT, ChunkWriter, Maker, sizeOf, type StepChunk, stepsOf } from "./chunk.ts";
import { type Numbered, spanOf } from "./fold.ts";
import { OlderSteps } from "./older_steps.ts";
import { packSteps } from "./packed_steps.ts";
import { publicStep, withholdSecrets } from "./rights.ts";
import { Presented, Sieve, Sight } from "./sight.ts";
import { captionStep, type Narration, packHead, type Timeline, unpackTimeline } from "./timeline.ts";

export const STEPS_KEPT = 20_000;
export const OLDER_STEPS_KEPT = 10_000;

/** Of the latest steps, and again of the older. Twice the disk's size comes on top, so that a format always fits. */
export const BYTES_KEPT = 16 * 1024 * 1024;

export class History {
  /** Tells by how many bytes the chunks have grown or shrunk. */
  readonly resized: Signal<number> = new Signal();
  readonly presented: Presented = new Presented();
  readonly #id = randomId();
  readonly #older = new OlderSteps();
  readonly #latest: StepChunk[] = [];
  readonly #latestTotal = { weight: 0, size: 0 };
  /** The steps that are in no chunk yet. */
  readonly #writer = new ChunkWriter(1);
  #cleared = 0;
  #counters = { lastTid: 0, lastId: 0 };
  #kernel: KernelInternals | undefined;
  #stopListening: (() => void) | undefined;

  constructor(kernel: KernelInternals) {
    this.follow(kernel);
  }

  /**
   * Goes on with the steps of this kernel. It must be in the state that the last step left. Its threads and entries
   * count on from the last kernel's, so that a number means the same one in all the history.
   */
  follow(kernel: KernelInternals): void {
    const { threads, fs: { fileTable } } = this.#kernel = kernel;
    threads.lastTid = Math.max(threads.lastTid, this.#counters.lastTid);
    fileTable.lastId = Math.max(fileTable.lastId, this.#counters.lastId);
    this.#stopListening = kernel.steps.listen((step) => this.#add(step));
  }

  /** Lets go of the kernel, and keeps the steps. */
  pause(): void {
    if (!this.#kernel) return;
    this.#counters = this.#kernel.counters;
    this.#resize(() => this.#closeChunk());
    this.#stopListening!();
    this.#kernel = this.#stopListening = undefined;
  }

  get first(): number {
    return (this.#older.chunks[0] ?? this.#latest[0] ?? this.#writer).first;
  }

  get last(): number {
    return this.#writer.last;
  }

  /** The bytes of its chunks. */
  get size(): number {
    return this.#older.size + this.#latestTotal.size;
  }

  /** Every step is still among the latest, so none is folded or gone. */
  get isWhole(): boolean {
    return (this.#latest[0] ?? this.#writer).first === 1;
  }

  get view(): HistoryView {
    return { id: this.#id, first: this.first, last: this.last, cleared: this.#cleared };
  }

  /** That of someone who first came at this moment. */
  sightFrom(arrival: number): Sight {
    return new Sight(arrival, this.presented);
  }

  /** Adds a step that changes nothing, so that there is a moment to stop at. */
  addCaption(caption: string): void {
    this.#add(captionStep(caption));
  }

  clear(): void {
    this.#writer.clear();
    this.#resize(() => {
      while (this.#latest.length > 0) this.#ageChunk();
      this.#older.clear();
    });
    this.#cleared = this.last;
  }

  /** Gives up some of its older half. */
  shrink(): void {
    this.#resize(() => {
      while (this.#latestTotal.weight > this.#older.total.weight) this.#ageChunk();
      this.#older.giveWay("weight");
    });
  }

  /** The steps after that one with their numbers, a chunk at a time. Later changes make no difference to it. */
  stepsAfter(number: number, sight: Sight = Sight.ALL): Iterable<Numbered[]> {
    return sieved(laterSteps(this.#chunksAfter(Math.max(number, sight.start - 1)), number), new Sieve(sight));
  }

  /** The state just after a step. Throws a SystemError if that step is not here, or not in sight. */
  stateAfter(number: number, sight: Sight = Sight.ALL): Work<State> {
    const { first, last } = this;
    if (number >= 1 && number <= last && !sight.hasMoment(number)) {
      const since = Math.max(first, sight.arrival);
      const yours = `you can look back as far as step ${since}, and at what was presented`;
      throw new SystemError("EPERM", `step ${number} is from before you came: ${yours}`);
    }
    if (number < first || number > last) {
      const problem = number >= 1 && number < first ? `step ${number} is gone` : `there is no step ${number}`;
      const kept = first <= last ? `the room has steps ${first} to ${last}` : "the room has no steps now";
      throw new SystemError("ENOENT", `${problem}: ${kept}`);
    }
    if (!this.#hasMoment(number)) {
      throw new SystemError(
        "ENOENT",
        `step ${number} is gone: the oldest steps of whoever made the most gave way`,
      );
    }
    return rewind(stateOf(this.#kernel!), { chunks: this.#chunksAfter(number), number });
  }

  /** The packed timeline. Whoever has it up to the step `after` gets only the later steps, if they go on from there. */
  packed(
    narration: Narration,
    { after = -1, sight = Sight.ALL }: { after?: number; sight?: Sight } = {},
  ): Work<Uint8Array> {
    const goesOn = this.#hasMoment(after) && sight.hasMoment(after);
    const chunks = this.#chunksAfter(goesOn ? after : sight.start - 1);
    const shown = { chunks, sieve: new Sieve(sight), isPublic: narration.role !== "operator" };
    const first = this.last + 1;
    if (goesOn) return join({ first }, shown);
    const state = stateOf(this.#kernel!);
    if (shown.isPublic) withholdSecrets(state);
    return join({ ...narration, first, state, position: this.last }, shown);
  }

  /** All that it has, at its latest step. */
  timeline(narration: Narration): Timeline {
    return unpackTimeline(atOnce(this.packed(narration)));
  }

  #add(step: Step): void {
    this.#writer.add(step, makerOf(step, this.#kernel!));
    if (this.#writer.weight < CHUNK_WEIGHT) return;
    const mostWeight = BYTES_KEPT + 2 * Math.max(this.#kernel!.image.length, step.image?.before.length ?? 0);
    this.#resize(() => {
      this.#closeChunk();
      while (this.#latestTotal.weight > mostWeight || this.last - this.#latest[0]?.last >= STEPS_KEPT) {
        this.#ageChunk();
      }
      const older = this.#older;
      while (older.total.steps > OLDER_STEPS_KEPT) older.giveWay("steps");
      while (older.total.weight > mostWeight) older.giveWay("weight");
    });
  }

  #closeChunk(): void {
    for (const chunk of this.#writer.chunks()) {
      this.#latest.push(chunk);
      this.#latestTotal.weight += chunk.weight;
      this.#latestTotal.size += sizeOf(chunk);
    }
    this.#writer.clear();
  }

  #ageChunk(): void {
    const chunk = this.#latest.shift()!;
    this.#latestTotal.weight -= chunk.weight;
    this.#latestTotal.size -= sizeOf(chunk);
    this.#older.add(chunk);
  }

  #resize(change: () => void): void {
    const { size } = this;
    change();
    this.resized.emit(this.size - size);
  }

  /** A moment within a fold is gone. */
  #hasMoment(number: number): boolean {
    if (!Number.isInteger(number) || number < this.first - 1 || number > this.last) return false;
    const chunk = this.#older.chunks.find(({ first, last }) => first <= number && number < last);
    return !chunk?.makers.includes(Maker.fold) || stepsOf(chunk).some(([each]) => each === number);
  }

  #chunksAfter(number: number): StepChunk[] {
    return [...this.#older.chunks, ...this.#latest, ...this.#writer.chunks()].filter(({ last }) =>
      last > number
    );
  }
}

/** The thread of a step that ends it is gone already, and its last row tells whose it was. */
function makerOf({ tid, tables }: Step, { threads }: KernelInternals): number {
  if (tid < 0) return Maker.kernel;
  const living = threads.find(tid);
  const row = living ? undefined : tables.findLast((change) => change.table === "threads")?.before;
  const user = (living ?? threads.find(row?.pid ?? -1))?.owner ?? row;
  return user?.role === "operator" ? -user.tid : user?.tid ?? tid;
}

function* laterSteps(chunks: StepChunk[], number: number): Generator<Numbered[]> {
  for (const chunk of chunks) yield stepsOf(chunk).filter(([each]) => each > number);
}

function* sieved(pieces: Iterable<Numbered[]>, sieve: Sieve): Generator<Numbered[]> {
  for (const steps of pieces) yield sieve.pass(steps);
}

function* rewind(state: State, { chunks, number }: { chunks: StepChunk[]; number: number }): Work<State> {
  for (const steps of laterSteps(chunks.toReversed(), number)) {
    for (const [, step] of steps.reverse()) undo(state, step);
    yield;
  }
  return state;
}

/** `head.first` is that of a timeline with no steps. */
function* join(
  head: Parameters<typeof packHead>[0],
  { chunks, sieve, isPublic }: { chunks: StepChunk[]; sieve: Sieve; isPublic: boolean },
): Work<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let { first } = head;
  for (const chunk of chunks) {
    if (!(isPublic && chunk.isConfidential) && sieve.passWhole(chunk)) {
      first = Math.min(first, chunk.first);
      pieces.push(chunk.bytes);
      continue;
    }
    yield;
    const steps = sieve.pass(stepsOf(chunk));
    for (const [number, step] of steps) first = Math.min(first, number - spanOf(step) + 1);
    pieces.push(packSteps(steps.map(([, step]) => isPublic ? publicStep(step) : step)));
  }
  return concat([yield* packHead({ ...head, first }), ...pieces]);
}
