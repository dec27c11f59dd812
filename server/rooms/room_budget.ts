// Counts the memory of the loaded rooms. Before it refuses a room, it has the idle ones unloaded.

import { SystemError } from "../../core/fs/errors.ts";
import { bytesOfTables, type DiskShape, shapeOf } from "../../core/kernel/footprint.ts";
import type { Kernel } from "../../core/kernel/kernel.ts";
import { MAIN_ROOM } from "../../core/room/site.ts";
import { grouped } from "../../core/text/mod.ts";

/** Beside its disk: its latest changes and calls, what it knows of its snapshots, and what is presented. */
const BYTES_PER_ROOM = 256 * 1024;

/** A disk is not on the heap, so each of its bytes counts as this much. */
const WEIGHT_OF_DISK = 1 / 8;

/** Rooms may grow only until the budget is this full, so that the large ones cannot keep the others out. */
const ROOM_TO_GROW = 3 / 4;

export class NoMemoryForRoom extends SystemError {
  constructor(refused: string, limit: number) {
    const cause = `the limit for all rooms in use is ${grouped(limit)} bytes`;
    super("EAGAIN", `the server has too little memory to ${refused}: ${cause}; try again later`);
  }
}

export interface RoomBudgetOptions {
  limit: number;
  /** The loaded rooms that nobody is in, the longest unused first. */
  idle(): string[];
  /** From now on the room lets nobody in. Its memory is free once the promise settles. */
  unload(name: string): Promise<void>;
}

export class RoomBudget {
  /** Settles once the rooms that have given way are gone. */
  unloaded: Promise<unknown> = Promise.resolve();
  readonly #options: RoomBudgetOptions;
  /** What each room's disk is like now. */
  readonly #shapes = new Map<string, () => DiskShape>();

  constructor(options: RoomBudgetOptions) {
    this.#options = options;
  }

  get held(): number {
    return this.#shapes.keys().reduce((sum, name) => sum + this.#heldBy(name), 0);
  }

  /** For a room whose disk has not been read yet. Throws EAGAIN if a disk of that shape does not fit. */
  expect(name: string, shape: DiskShape): void {
    this.#makeRoom(name, { bytes: bytesOfRoom(shape), share: 1, refused: "open this room" });
    this.#shapes.set(name, () => shape);
  }

  /** Counts the kernel's disk from now on, and each that takes its place. Throws EAGAIN if it does not fit. */
  follow(name: string, kernel: Kernel): void {
    const current = () => shapeOf(kernel.image, kernel.examination);
    this.expect(name, current());
    this.#shapes.set(name, current);
    kernel.beforeMounting = (shape) =>
      this.#makeRoom(name, { bytes: bytesOfRoom(shape), share: ROOM_TO_GROW, refused: "take that disk" });
  }

  forget(name: string): void {
    this.#shapes.delete(name);
  }

  #heldBy(name: string): number {
    const shape = this.#shapes.get(name)?.();
    return shape ? bytesOfRoom(shape) : 0;
  }

  /** The main room is never refused. */
  #makeRoom(
    name: string,
    { bytes, share, refused }: { bytes: number; share: number; refused: string },
  ): void {
    const { limit, idle, unload } = this.#options;
    const growth = bytes - this.#heldBy(name);
    let excess = this.held + growth - share * limit;
    if (growth <= 0 || excess <= 0) return;
    const leaving = [];
    for (const other of idle().filter((other) => other !== name && this.#shapes.has(other))) {
      if (excess <= 0) break;
      leaving.push(other);
      excess -= this.#heldBy(other);
    }
    if (excess > 0 && name !== MAIN_ROOM) {
      throw new NoMemoryForRoom(refused, limit);
    }
    for (const other of leaving) this.forget(other);
    this.unloaded = Promise.allSettled([this.unloaded, ...leaving.map(unload)]).then(() => {});
  }
}

/** A room has its disk twice: as it is, and as it was at the last commit. */
function bytesOfRoom(shape: DiskShape): number {
  const copies = shape.isDamaged ? 3 : 2;
  return BYTES_PER_ROOM + bytesOfTables(shape) + Math.ceil(copies * shape.bytes * WEIGHT_OF_DISK);
}
