// What is left of a disk whose block 0 holds data: the signs that it was a disk at all, and of its shape.

import { getInt16, getInt32, isZero } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf, blocksFor, DEFAULT_BLOCKS } from "../disk/block_device.ts";
import { DIRECT_POINTERS, firstDataBlock, INODES_PER_BLOCK } from "../fs/inode.ts";
import { FIELDS_SIZE } from "../fs/super_block.ts";
import {
  directoryEntries,
  inodesIn,
  isPossibleCount,
  MAX_TABLE_BLOCKS,
  pointsAtZero,
  readInode,
} from "./inode_table.ts";
import { range } from "./numbers.ts";
import { holdsTestData, runAt, TEST5_FILES } from "./test5_data.ts";

/** Chance does not make so many blocks in a row that each link to the next. */
const LINKS_OF_A_LIST = 8;

/** How far the inodes of the course's disks reach. */
const USUAL_TABLE = [1, 2, 3, 4];

/** True if block 0 holds something else than a superblock, and not merely a superblock with wrong numbers. */
export function holdsData(image: Uint8Array): boolean {
  const block = blockOf(image, 0);
  if (holdsTestData(block)) return true;
  if (isZero(block)) return pointsAtZero(readInode(image, 0));
  const totalBlocks = blocksFor(image.length);
  // The size may stand in the wrong place, or with its bytes the wrong way round.
  for (let at = 0; at < FIELDS_SIZE; at += 2) {
    if ([getInt16(block, at), block[at] | block[at + 1] << 8].includes(totalBlocks)) return false;
  }
  const hasInodes = isPossibleCount(getInt32(block, 4), totalBlocks);
  return !hasInodes || !isZero(block.subarray(2 * FIELDS_SIZE)) || isIndex(image);
}

/** Block 0 starts as an index block does, with two block numbers. */
export function isIndex(image: Uint8Array): boolean {
  return [0, 2].every((at) => getInt16(image, at) > 1 && getInt16(image, at) < blocksFor(image.length));
}

/** The best sign that these bytes were a ThreadOS disk. */
export function remainsIn(image: Uint8Array): string | undefined {
  if (image.length % BLOCK_SIZE !== 0) return undefined;
  if (startOfLinks(image) !== undefined) return "a free list";
  if (USUAL_TABLE.some((block) => inodesIn(image, block).length > (block === 1 ? 1 : 7))) return "inodes";
  if (isAfterTest5(image)) return "Test5's data";
}

/** Other programs write counting bytes too. Test5 has the course's disk, and fills less than half of it. */
function isAfterTest5(image: Uint8Array): boolean {
  if (image.length !== DEFAULT_BLOCKS * BLOCK_SIZE) return false;
  const written = range(0, DEFAULT_BLOCKS).filter((block) => !isUnwritten(image, block));
  const whole = written.filter((block) => runAt(blockOf(image, block), { step: 1 }) === BLOCK_SIZE);
  const hasData = holdsTestData(blockOf(image, 0)) || whole.length >= DIRECT_POINTERS;
  return hasData && 2 * written.length < DEFAULT_BLOCKS && islandsAmong(image, written).length === 0;
}

/** With a link of 32 or of 16 bits. */
export function linksTo(bytes: Uint8Array, block: number, target: number): boolean {
  const at = block * BLOCK_SIZE;
  return target > 1 && (getInt32(bytes, at) === target || getInt16(bytes, at) === target);
}

/** As format leaves it, whichever way its list runs. */
export function linksToNext(bytes: Uint8Array, block: number): boolean {
  return linksTo(bytes, block, block + 1) || linksTo(bytes, block, block - 1);
}

/** All behind the place of a link is zero. */
export function holdsOnlyLink(bytes: Uint8Array, block: number): boolean {
  return isZero(blockOf(bytes, block).subarray(4));
}

/** It holds nothing, or only a link of the free list. */
export function isUnwritten(bytes: Uint8Array, block: number): boolean {
  return linksToNext(bytes, block) || holdsOnlyLink(bytes, block);
}

function startOfLinks(bytes: Uint8Array): number | undefined {
  let run = 0;
  for (const block of range(2, blocksFor(bytes.length))) {
    run = linksToNext(bytes, block) ? run + 1 : 0;
    if (run === LINKS_OF_A_LIST) return block + 1 - run;
  }
}

/**
 * Those of some written blocks that lie alone among unwritten ones, if there are several.
 * A free list hands out neighbours, so these were written by number, without a file system.
 */
export function islandsAmong(bytes: Uint8Array, written: readonly number[]): number[] {
  const isAlone = (block: number) => [-2, -1, 1, 2].every((offset) => isUnwritten(bytes, block + offset));
  const islands = written.filter((block) => block > USUAL_TABLE.length && isAlone(block));
  return islands.length > 2 ? islands : [];
}

/** Inodes that were never written, or whose pointers are 0, are mostly zeros. */
function looksLikeData(block: Uint8Array): boolean {
  return holdsTestData(block) || 2 * block.filter((byte) => byte !== 0).length > BLOCK_SIZE;
}

/** How many inodes the disk was laid out for. Where nothing shows that, it is Test5's number. */
export function inodesOfRemains(bytes: Uint8Array): number {
  const totalBlocks = bytes.length / BLOCK_SIZE;
  let dataStart = startOfLinks(bytes) ?? totalBlocks;
  let tableEnd = 1;
  for (let block = 1; block < dataStart && block <= MAX_TABLE_BLOCKS; block++) {
    const inodes = inodesIn(bytes, block);
    if (inodes.length > 0) tableEnd = block + 1;
    dataStart = Math.min(dataStart, ...inodes.flatMap(({ direct }) => direct.filter((data) => data > block)));
  }
  const entries = directoryEntries(bytes);
  const fitsDirectory = Number.isInteger(entries) && firstDataBlock(entries) <= dataStart &&
    firstDataBlock(entries) >= tableEnd - 1;
  const between = range(tableEnd, Math.min(dataStart, MAX_TABLE_BLOCKS + 1));
  const endsAtData = !between.some((block) => looksLikeData(blockOf(bytes, block)));
  const inodesBefore = (block: number) => (block - 1) * INODES_PER_BLOCK;
  const counts = [
    fitsDirectory && entries,
    endsAtData && inodesBefore(dataStart),
    Math.max(inodesBefore(tableEnd), Math.min(TEST5_FILES, inodesBefore(dataStart))),
  ];
  return counts.find((count) => count && isPossibleCount(count, totalBlocks)) || INODES_PER_BLOCK;
}
