// Decides which block of the repaired disk holds what. A block stays where it is unless two files claim it.

import { blocksFor, MAX_BLOCKS } from "../disk/block_device.ts";
import { DIRECTORY_ENTRY_SIZE } from "../fs/directory.ts";
import { DIRECT_POINTERS, firstDataBlock, NO_BLOCK } from "../fs/inode.ts";
import type { Rescued, Wanted } from "./rescue.ts";

export interface Placed<T = Rescued> {
  file: T;
  /** For each block that is kept: its number in the file, and its block on the repaired disk. */
  slots: { n: number; block: number }[];
  indirect: number;
}

export interface Placement {
  totalBlocks: number;
  totalInodes: number;
  directory: Placed<Wanted>;
  files: Placed[];
  /** In ascending order. */
  free: number[];
}

interface Demand {
  totalBlocks: number;
  totalInodes: number;
  directory: Wanted;
  files: Rescued[];
}

/** If the directory does not fit, gives up spare inodes; failing that, grows the disk; failing that, data. */
export function place(request: Demand): Placement {
  const usual = new Placer(request);
  if (usual.shortfall <= 0) return usual.finish();
  const totalInodes = request.files.reduce((count, file) => Math.max(count, file.inode + 1), 1);
  const compact = new Placer({ ...request, totalInodes });
  if (compact.shortfall <= 0) return compact.finish();
  const totalBlocks = Math.min(request.totalBlocks + compact.shortfall, MAX_BLOCKS);
  return new Placer({ ...request, totalInodes, totalBlocks }).finish();
}

class Placer {
  readonly #request: Demand;
  readonly #directory: Placed<Wanted>;
  readonly #files: Placed[];
  /** In descending order, so that `pop` gives the lowest. */
  readonly #free: number[] = [];

  /** Leaves each block with the first file that claims it: data before index blocks, the directory last. */
  constructor(request: Demand) {
    this.#request = request;
    // Data that has landed in the superblock or among the inodes must move.
    const taken = new Uint8Array(request.totalBlocks).fill(1, 0, firstDataBlock(request.totalInodes));
    const keep = (block: number): number => {
      if (block === NO_BLOCK || taken[block]) return NO_BLOCK;
      taken[block] = 1;
      return block;
    };
    const keepData = <F extends Wanted>(file: F): Placed<F> => (
      { file, slots: file.blocks.map((block, n) => ({ n, block: keep(block) })), indirect: NO_BLOCK }
    );
    this.#files = request.files.map(keepData);
    const length = blocksFor(request.totalInodes * DIRECTORY_ENTRY_SIZE);
    const blocks = Array.from({ length }, (_, n) => request.directory.blocks[n] ?? NO_BLOCK);
    this.#directory = keepData({ ...request.directory, blocks });
    for (const placed of [...this.#files, this.#directory]) {
      if (placed.slots.length > DIRECT_POINTERS) placed.indirect = keep(placed.file.indirect);
    }
    for (let block = request.totalBlocks - 1; block >= firstDataBlock(request.totalInodes); block--) {
      if (!taken[block]) this.#free.push(block);
    }
  }

  /** How many more blocks it takes to hold the directory, and every block that is already in a file. */
  get shortfall(): number {
    return lacking(this.#directory) + this.#files.filter(mustGetIndex).length - this.#free.length;
  }

  finish(): Placement {
    for (let short = this.shortfall; short > 0; short--) this.#sacrifice();
    this.#fill(this.#directory);
    for (const placed of this.#files.filter(mustGetIndex)) placed.indirect = this.#free.pop()!;
    for (const placed of this.#files) {
      if (lacking(placed) <= this.#free.length) this.#fill(placed);
      else this.#closeUp(placed);
    }
    const { totalBlocks, totalInodes } = this.#request;
    const free = this.#free.sort((a, b) => a - b);
    return { totalBlocks, totalInodes, directory: this.#directory, files: this.#files, free };
  }

  #fill(placed: Placed<Wanted>): void {
    for (const slot of placed.slots) if (slot.block === NO_BLOCK) slot.block = this.#free.pop()!;
    if (lacksIndex(placed)) placed.indirect = this.#free.pop()!;
  }

  /** There is no room for its copies and holes, so the file keeps only the blocks that are its own. */
  #closeUp(placed: Placed<Wanted>): void {
    placed.slots = ownSlots(placed);
    if (placed.slots.length > DIRECT_POINTERS || placed.indirect === NO_BLOCK) return;
    this.#free.push(placed.indirect);
    placed.indirect = NO_BLOCK;
  }

  /** The disk is full and cannot grow: takes the last block of the largest file. */
  #sacrifice(): void {
    const largest = this.#files.reduce((a, b) => b.slots.length > a.slots.length ? b : a);
    this.#closeUp(largest);
    const last = largest.slots.pop();
    if (!last) return this.#sacrifice();
    this.#free.push(last.block);
    this.#closeUp(largest);
  }
}

function ownSlots({ slots }: Placed<Wanted>): Placed<Wanted>["slots"] {
  return slots.filter((slot) => slot.block !== NO_BLOCK);
}

function lacksIndex({ slots, indirect }: Placed<Wanted>): boolean {
  return slots.length > DIRECT_POINTERS && indirect === NO_BLOCK;
}

function mustGetIndex(placed: Placed<Wanted>): boolean {
  return lacksIndex(placed) && ownSlots(placed).length > DIRECT_POINTERS;
}

function lacking(placed: Placed<Wanted>): number {
  return placed.slots.length - ownSlots(placed).length + (lacksIndex(placed) ? 1 : 0);
}
