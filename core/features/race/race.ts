// A race that is ready to be run, as often as needed: its start, and what it gets from whoever runs it.

import { inTurns } from "../../base/work.ts";
import { BLOCK_SIZE, blockOf } from "../../disk/block_device.ts";
import { SystemError } from "../../fs/errors.ts";
import type { FileSystem } from "../../fs/file_system.ts";
import { type Examination, examining } from "../../fsck/mod.ts";
import type { KnownOfDisk } from "../../kernel/internals.ts";
import { kernelIn } from "../../kernel/kernel.ts";
import type { Step } from "../../kernel/step.ts";
import type { LineRunner } from "../../shell/context.ts";
import { Scope } from "../../shell/language/scope.ts";
import type { Reservation } from "../../shell/terminal.ts";
import { AtLimit, LIMITS, type Limits } from "./limits.ts";
import { FIRST_TID, type Start } from "./start.ts";

export interface Host {
  runLine: LineRunner;
  /** It is awaited often. What it throws ends the race. */
  takeTurn(): Promise<void>;
  reserve(): Reservation;
  limits?: Partial<Limits>;
}

/** The start's, one for the runs, and one for the search. */
export const IMAGES_KEPT = 3;

export class Race {
  readonly limits: Limits;
  readonly scope: Scope;
  /** The files as they are at the start. */
  readonly original: FileSystem;
  readonly mount: Required<KnownOfDisk>;
  /** A race has one run at a time, and each takes these over from the one before. */
  readonly forRun: { disk: ScratchDisk; memory: Reservation };
  /** A race makes one outcome at a time too. */
  readonly forOutcome: Reservation;
  #deadline: number;

  static async prepare(start: Start, host: Host): Promise<Race> {
    await host.takeTurn(); // the start has just copied the disk
    return new Race(start, host, await inTurns(examining(start.state.image), () => host.takeTurn()));
  }

  private constructor(readonly start: Start, readonly host: Host, examination: Examination) {
    this.limits = { ...LIMITS, ...host.limits };
    this.#deadline = performance.now() + 1000 * this.limits.seconds;
    this.scope = Scope.restored(start.scope, FIRST_TID);
    this.original = kernelIn(start.state, { examination }).fs;
    this.mount = { examination, freeBlocks: this.original.superBlock.freeBlocks };
    this.forRun = { disk: new ScratchDisk(start.state.image), memory: this.reserve() };
    this.forOutcome = this.reserve();
  }

  /** It throws AtLimit if its user's budget is used up. */
  reserve(): Reservation {
    const memory = this.host.reserve();
    return {
      resize(bytes) {
        try {
          memory.resize(bytes);
        } catch (error) {
          throw error instanceof SystemError
            ? new AtLimit(`the search stopped, since ${error.message}`)
            : error;
        }
      },
    };
  }

  takeTurn(): Promise<void> {
    if (performance.now() <= this.#deadline) return this.host.takeTurn();
    return Promise.reject(new AtLimit(`the search stopped at its limit of ${this.limits.seconds} s`));
  }

  /** For runs that are known to end, or that a person makes by hand. */
  liftDeadline(): void {
    this.#deadline = Infinity;
  }
}

/** One copy of a race's disk, which is used again and again. Only the blocks that were written are put back. */
export class ScratchDisk {
  readonly image: Uint8Array;
  readonly #original: Uint8Array;
  readonly #changed = new Set<number>();

  constructor(original: Uint8Array) {
    this.#original = original;
    this.image = original.slice();
  }

  /** Call this for each step that is made on the image. */
  note({ writes }: Step): void {
    for (const { block } of writes) this.#changed.add(block);
  }

  /** Makes it the original again, but for these blocks. */
  reset(blocks: ReadonlyMap<number, Uint8Array> = new Map()): Uint8Array {
    for (const block of this.#changed) this.image.set(blockOf(this.#original, block), block * BLOCK_SIZE);
    this.#changed.clear();
    for (const [block, bytes] of blocks) {
      this.image.set(bytes, block * BLOCK_SIZE);
      this.#changed.add(block);
    }
    return this.image;
  }
}
