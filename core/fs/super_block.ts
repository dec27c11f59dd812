// Block 0, and the list of free blocks that starts there. Each free block holds the number of the next.
// Callers check `freeBlocks` before they allocate.

import { getInt32, setInt32 } from "../base/bytes.ts";
import { BLOCK_SIZE, type BlockDevice } from "../disk/block_device.ts";

/** The bytes of block 0 that mean something. */
export const FIELDS_SIZE = 12;

export class SuperBlock {
  readonly totalBlocks: number;
  readonly totalInodes: number;
  /** The first free block, or `totalBlocks` if there is none. */
  freeList: number;
  /** Counted at mount, since the disk has no room for it. */
  freeBlocks: number;
  readonly #disk: BlockDevice;

  /** Reads block 0 of a disk whose free list is sound, and counts the `freeBlocks` unless they are given. */
  constructor(disk: BlockDevice, freeBlocks?: number) {
    const bytes = disk.read(0);
    this.#disk = disk;
    this.totalBlocks = getInt32(bytes, 0);
    this.totalInodes = getInt32(bytes, 4);
    this.freeList = this.#link(getInt32(bytes, 8));
    this.freeBlocks = freeBlocks ?? this.#countFree();
  }

  /** Takes `count` blocks off the head of the free list. */
  allocate(count: number): number[] {
    if (count > this.freeBlocks) {
      throw new Error(`Cannot allocate ${count} blocks: ${this.freeBlocks} are free`);
    }
    const blocks: number[] = [];
    while (blocks.length < count) {
      blocks.push(this.freeList);
      this.freeList = this.#next(this.freeList);
    }
    this.freeBlocks -= count;
    writeSuperBlock(this.#disk, this);
    return blocks;
  }

  /** Puts blocks back at the head, so that they are handed out again in the same order. */
  release(blocks: readonly number[]): void {
    this.freeList = linkFreeBlocks(this.#disk, blocks, this.freeList);
    this.freeBlocks += blocks.length;
    writeSuperBlock(this.#disk, this);
  }

  #countFree(): number {
    let count = 0;
    for (let block = this.freeList; block < this.totalBlocks; block = this.#next(block)) count++;
    return count;
  }

  #next(block: number): number {
    return this.#link(getInt32(this.#disk.read(block), 0));
  }

  // Other people's lists end in -1 or 0. Ours never do: Java reformats a disk whose head is below 2.
  #link(stored: number): number {
    return stored > 0 ? stored : this.totalBlocks;
  }
}

export function writeSuperBlock(
  disk: BlockDevice,
  fields: Pick<SuperBlock, "totalBlocks" | "totalInodes" | "freeList">,
): void {
  const bytes = new Uint8Array(FIELDS_SIZE);
  setInt32(bytes, 0, fields.totalBlocks);
  setInt32(bytes, 4, fields.totalInodes);
  setInt32(bytes, 8, fields.freeList);
  disk.write(0, bytes);
}

/** Wipes `blocks` and chains them in order, ahead of `rest`. Returns the new head. */
export function linkFreeBlocks(disk: BlockDevice, blocks: readonly number[], rest: number): number {
  const bytes = new Uint8Array(BLOCK_SIZE);
  blocks.forEach((block, i) => {
    setInt32(bytes, 0, blocks[i + 1] ?? rest);
    disk.write(block, bytes);
  });
  return blocks[0] ?? rest;
}
