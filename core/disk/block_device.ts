// The lowest layer: numbered blocks of 512 bytes. Nothing here knows about files.

export const BLOCK_SIZE = 512;

/** Block pointers are signed 16-bit numbers. */
export const MAX_BLOCKS = 32_767;

/** The size of the Java ThreadOS's disk. */
export const DEFAULT_BLOCKS = 1000;

export interface BlockDevice {
  readonly blockCount: number;
  /** A view of the block, not a copy: do not change it or keep it. */
  read(block: number): Uint8Array;
  /** Overwrites `bytes.length` bytes of the block, from `offset` on. */
  write(block: number, bytes: Uint8Array, offset?: number): void;
}

/** How many blocks it takes to hold `bytes` bytes. */
export function blocksFor(bytes: number): number {
  return Math.ceil(bytes / BLOCK_SIZE);
}

/** A view of one block of a disk's image. It is short or empty if the image ends before the block does. */
export function blockOf(image: Uint8Array, block: number): Uint8Array {
  return image.subarray(block * BLOCK_SIZE, (block + 1) * BLOCK_SIZE);
}
