// A disk held in memory. Its image is, byte for byte, what a DISK file holds.

import { BLOCK_SIZE, type BlockDevice, blockOf, DEFAULT_BLOCKS } from "./block_device.ts";

export class MemoryDisk implements BlockDevice {
  /** Takes the image over: it is changed in place. */
  constructor(public image: Uint8Array = new Uint8Array(DEFAULT_BLOCKS * BLOCK_SIZE)) {}

  static blank(blocks: number): MemoryDisk {
    return new MemoryDisk(new Uint8Array(blocks * BLOCK_SIZE));
  }

  get blockCount(): number {
    return Math.floor(this.image.length / BLOCK_SIZE);
  }

  read(block: number): Uint8Array {
    this.#requireBlock(block);
    return blockOf(this.image, block);
  }

  write(block: number, bytes: Uint8Array, offset = 0): void {
    if (offset + bytes.length > BLOCK_SIZE) {
      throw new RangeError(`Cannot write block ${block}: ${bytes.length} bytes at ${offset} do not fit`);
    }
    this.#requireBlock(block);
    this.image.set(bytes, block * BLOCK_SIZE + offset);
  }

  #requireBlock(block: number): void {
    if (block >= 0 && block < this.blockCount) return;
    throw new RangeError(`Cannot reach block ${block}: the disk has ${this.blockCount} blocks`);
  }
}
