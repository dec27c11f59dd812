// The bytes that Test5 writes, by which they can be told wherever they have landed.

import { BLOCK_SIZE } from "../disk/block_device.ts";
import { FIELDS_SIZE } from "../fs/super_block.ts";

/** What Test5 formats a disk for. */
export const TEST5_FILES = 48;

/** Test5's first write, which is also its shortest. */
export const FIRST_WRITE = 16;

/** Its large files are long enough to need an index block. */
export const LARGE: number = 13 * BLOCK_SIZE;

/** What Test6 fills a block with. */
export const TEST6_BYTE = 100;

/** How many bytes from `at` on each differ from the one before by `step`. */
export function runAt(block: Uint8Array, { at = 0, step }: { at?: number; step: number }): number {
  let end = at + 1;
  while (end < block.length && block[end] === ((block[end - 1] + step) & 0xff)) end++;
  return end - at;
}

/** Its start does not count, because in block 0 the superblock may have been saved over it. */
export function isTest6Block(block: Uint8Array): boolean {
  return block[FIELDS_SIZE] === TEST6_BYTE &&
    runAt(block, { at: FIELDS_SIZE, step: 0 }) === BLOCK_SIZE - FIELDS_SIZE;
}

/** Test5's bytes count up, but for those with which it overwrites a file, which count down. */
export function holdsTestData(block: Uint8Array): boolean {
  const countsFrom = (at: number) => [1, -1].some((step) => runAt(block, { at, step }) >= FIRST_WRITE);
  return isTest6Block(block) || [0, FIELDS_SIZE, 24].some(countsFrom);
}
