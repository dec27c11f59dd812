// Follows one inode's pointers as far as they can be trusted, and notes where they cannot.

import { getInt16 } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf, blocksFor } from "../disk/block_device.ts";
import { DIRECT_POINTERS, INDEX_POINTERS, NO_BLOCK } from "../fs/inode.ts";
import {
  hasOddCounts,
  hasPointers,
  isBlank,
  isPossibleLength,
  readInode,
  type StoredInode,
} from "./inode_table.ts";
import { holdsOnlyLink } from "./remains.ts";
import { bytesFrom, isDataBlock, type Volume } from "./volume.ts";

/** So many pointers out of range are not slips: the bytes never were pointers. */
const WILD_IN_NOISE = 4;
const WILD_IN_DIRTY_INDEX = 8;

export interface Scan {
  inode: number;
  stored: StoredInode;
  /** The bytes are no inode, so none of the pointers is followed. */
  isNoise: boolean;
  /** The block for each 512 bytes, up to the last that can be reached. NO_BLOCK is a hole. */
  blocks: number[];
  indirect: number;
  /** Blocks that it points at beyond its length. */
  surplus: number[];
  /** Pointers out of range: where each is, and its value. */
  wild: { field: string; value: number }[];
  /** The index block holds other bytes than pointers. */
  hasDirtyIndex: boolean;
  /** Some of its blocks lie, in whole or in part, beyond the end of an image that was cut short. */
  isCut: boolean;
  /** The end of its index lists only blocks that other inodes have, and was not followed. */
  isAbridged: boolean;
  /** How the blocks after the direct ones were found, if not through the inode. */
  foundBy?: "index" | "position" | "position-without-index";
}

/** The blocks that other inodes have led to already, and which of them were read as an index. */
interface Repeats {
  has(block: number): boolean;
  indexes: ReadonlySet<number>;
}

/** With `repeats`, an index is followed only as far as it lists other blocks than those. */
export function scanInode(volume: Volume, inode: number, repeats?: Repeats): Scan {
  const stored = readInode(volume.bytes, inode);
  const scan: Scan = {
    inode,
    stored,
    isNoise: false,
    blocks: [],
    indirect: NO_BLOCK,
    surplus: [],
    wild: [],
    hasDirtyIndex: false,
    isCut: false,
    isAbridged: false,
  };
  if (!hasPointers(volume.bytes, inode)) return scan;
  if (isNoise(volume, stored)) return { ...scan, isNoise: true };

  const follow = (value: number, n: number): number => {
    if (isBlank(value)) return NO_BLOCK;
    if (!isDataBlock(volume, value)) {
      scan.wild.push({ field: fieldName(n), value });
      return NO_BLOCK;
    }
    scan.isCut ||= bytesFrom(volume, value) < BLOCK_SIZE;
    return value < volume.end ? value : NO_BLOCK;
  };
  const needed = isPossibleLength(stored.length) ? blocksFor(stored.length) : Infinity;
  const blocks = stored.direct.map(follow);
  scan.indirect = follow(stored.indirect, -1);
  if (scan.indirect !== NO_BLOCK && repeats?.indexes.has(scan.indirect)) scan.isAbridged = true;
  else if (scan.indirect !== NO_BLOCK) {
    // A cut may leave half an entry.
    let entries = readIndex(volume, scan.indirect).slice(0, Math.floor(bytesFrom(volume, scan.indirect) / 2));
    if (isOldLink(volume, scan.indirect, needed - DIRECT_POINTERS)) entries = [];
    if (countWild(volume, entries) >= WILD_IN_DIRTY_INDEX) {
      scan.hasDirtyIndex = true;
      const good = entries.findIndex((entry) => !isDataBlock(volume, entry));
      entries = entries.slice(0, Math.max(0, Math.min(good, needed - DIRECT_POINTERS)));
      if (entries.length === 0) scan.indirect = NO_BLOCK;
    }
    if (repeats) {
      const end = entries.findLastIndex((entry) => !isBlank(entry) && !repeats.has(entry)) + 1;
      scan.isAbridged = end < entries.length;
      entries.length = end;
    }
    for (const entry of entries) blocks.push(follow(entry, blocks.length));
  }
  scan.surplus = blocks.splice(needed).filter((block) => block !== NO_BLOCK);
  while (blocks.at(-1) === NO_BLOCK) blocks.pop();
  scan.blocks = blocks;
  return scan;
}

/** The entries of an index block, up to the last that is not blank. */
export function readIndex({ bytes }: Pick<Volume, "bytes">, block: number): number[] {
  const start = block * BLOCK_SIZE;
  let count = INDEX_POINTERS;
  while (count > 0 && isBlank(getInt16(bytes, start + 2 * (count - 1)))) count--;
  const entries: number[] = [];
  for (let n = 0; n < count; n++) entries.push(getInt16(bytes, start + 2 * n));
  return entries;
}

/** An index block that was taken and never written still has its link of the free list, of 32 or 16 bits. */
function isOldLink({ bytes }: Volume, block: number, wanted: number): boolean {
  const [first, second] = [0, 2].map((at) => getInt16(bytes, block * BLOCK_SIZE + at));
  const isShortLink = Math.abs(first - block) === 1 && second === 0 && wanted > 1 && wanted < Infinity;
  return (first === 0 || isShortLink) && holdsOnlyLink(bytes, block);
}

/** The bytes that can be read: the stored length, unless the blocks end sooner. */
export function sizeOf({ stored, blocks }: Scan): number {
  const held = blocks.length * BLOCK_SIZE;
  return stored.length > 0 ? Math.min(stored.length, held) : held;
}

/** The blocks that the file holds, its index block included. */
export function blocksHeld({ blocks, indirect }: Scan): number[] {
  return [...blocks, indirect].filter((block) => block !== NO_BLOCK);
}

/** The bytes of some blocks, with zeros for each NO_BLOCK. */
export function readBlocks({ bytes }: Volume, blocks: readonly number[]): Uint8Array {
  const data = new Uint8Array(blocks.length * BLOCK_SIZE);
  blocks.forEach((block, n) => block !== NO_BLOCK && data.set(blockOf(bytes, block), n * BLOCK_SIZE));
  return data;
}

function fieldName(n: number): string {
  return n < 0 ? "indirect" : n < DIRECT_POINTERS ? `direct[${n}]` : `index[${n - DIRECT_POINTERS}]`;
}

function countWild(volume: Volume, pointers: readonly number[]): number {
  let count = 0;
  for (const pointer of pointers) if (!isBlank(pointer) && !isDataBlock(volume, pointer)) count++;
  return count;
}

/** One odd field is damage. Several at once mean that nothing in these 32 bytes can be believed. */
function isNoise(volume: Volume, inode: StoredInode): boolean {
  const { length, direct, indirect } = inode;
  const hasOddLength = !isPossibleLength(length);
  // Where data went over block 0 it may have gone over the table too, so an inode gets no benefit of the doubt.
  if (!volume.hasFields && (hasOddCounts(inode) || countWild(volume, [...direct, indirect]) > 1)) return true;
  if (!hasOddLength && !hasOddCounts(inode)) return false;
  if (countWild(volume, [...direct, indirect]) >= WILD_IN_NOISE) return true;
  const isOrderly = direct.some((pointer, n) => pointer === NO_BLOCK || direct[n + 1] === pointer + 1);
  return hasOddLength && hasOddCounts(inode) && !isOrderly;
}
