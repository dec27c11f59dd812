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
