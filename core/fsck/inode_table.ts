// Inodes as they are stored, and where the table of them ends, judged by the bytes and not by block 0.

import { concat, getInt16, getInt32, isZero } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf, blocksFor } from "../disk/block_device.ts";
import { DIRECTORY_ENTRY_SIZE, LENGTH_SIZE, MAX_INODES } from "../fs/directory.ts";
import {
  DIRECT_AT,
  DIRECT_POINTERS,
  firstDataBlock,
  INODE_SIZE,
  inodeBlock,
  INODES_PER_BLOCK,
  MAX_FILE_SIZE,
  NO_BLOCK,
} from "../fs/inode.ts";
import { SLASH } from "./listing.ts";
import { range } from "./numbers.ts";

export const MAX_TABLE_BLOCKS: number = firstDataBlock(MAX_INODES) - 1;

export interface StoredInode {
  length: number;
  count: number;
  flag: number;
  direct: number[];
  indirect: number;
}

export function inodeBytes(bytes: Uint8Array, iNumber: number): Uint8Array {
  const at = BLOCK_SIZE + iNumber * INODE_SIZE;
  return bytes.subarray(at, at + INODE_SIZE);
}

export function readInode(bytes: Uint8Array, iNumber: number): StoredInode {
  const at = BLOCK_SIZE + iNumber * INODE_SIZE;
  const direct: number[] = [];
  for (let i = 0; i < DIRECT_POINTERS; i++) direct.push(getInt16(bytes, at + DIRECT_AT + 2 * i));
  return {
    length: getInt32(bytes, at),
    count: getInt16(bytes, at + 4),
    flag: getInt16(bytes, at + 6),
    direct,
    indirect: getInt16(bytes, at + DIRECT_AT + 2 * DIRECT_POINTERS),
  };
}

export function readInodes(disk: { bytes: Uint8Array; totalInodes: number }): StoredInode[] {
  return range(0, disk.totalInodes).map((iNumber) => readInode(disk.bytes, iNumber));
}

/** Most inodes are unused, and this tells them without decoding them. */
export function hasPointers(bytes: Uint8Array, iNumber: number): boolean {
  const start = BLOCK_SIZE + iNumber * INODE_SIZE;
  for (let at = start + DIRECT_AT; at < start + INODE_SIZE; at += 2) {
    if (!isBlank(getInt16(bytes, at))) return true;
  }
  return false;
}

/** Programs write either of these for "no block". */
export function isBlank(pointer: number): boolean {
  return pointer === NO_BLOCK || pointer === 0;
}

export function isPossibleLength(length: number): boolean {
  return length >= 0 && length <= MAX_FILE_SIZE;
}

/** A pointer that its length needs is 0. */
export function pointsAtZero({ length, direct }: StoredInode): boolean {
  return isPossibleLength(length) && direct.slice(0, blocksFor(length)).includes(0);
}

/** An empty inode as format writes it, or one whose direct pointers fit its length. */
function isConvincing(inode: StoredInode): boolean {
  const { length, direct } = inode;
  if (length === 0) return direct.every((pointer) => pointer === NO_BLOCK);
  return isPossibleLength(length) && !hasOddCounts(inode) &&
    direct.every((pointer, n) => n < blocksFor(length) ? pointer > 1 : isBlank(pointer));
}

/** `count` and `flag` mean nothing on disk, but a program stores small numbers in them, and chance does not. */
export function hasOddCounts({ count, flag }: StoredInode): boolean {
  return Math.abs(count) > 255 && Math.abs(flag) > 255;
}

/** The convincing inodes of a block; none unless they are more than half of what it holds. */
export function inodesIn(bytes: Uint8Array, block: number): StoredInode[] {
  const written = range((block - 1) * INODES_PER_BLOCK, block * INODES_PER_BLOCK)
    .filter((iNumber) => !isZero(inodeBytes(bytes, iNumber)));
  const convincing = written.map((iNumber) => readInode(bytes, iNumber)).filter(isConvincing);
  return 2 * convincing.length > written.length ? convincing : [];
}

export interface InodeCount {
  totalInodes: number;
  /** Why it is not what block 0 says. */
  reason: "counts-blocks" | "overlap" | "too-few" | "impossible";
}

/** The number of inodes that the disk is laid out for, if that is not the number in block 0. */
export function recountInodes(bytes: Uint8Array): InodeCount | undefined {
  const stored = getInt32(bytes, 4);
  const storedBlocks = firstDataBlock(stored) - 1;
  const { blocks, written, dataStart } = measureTable(bytes);
  const entries = directoryEntries(bytes);
  const entryBlocks = Number.isInteger(entries) && entries > 0 ? firstDataBlock(entries) - 1 : NaN;
  // The last of the measured blocks may be the gap, so the directory is the better witness.
  const isWitnessed = entryBlocks === blocks || entryBlocks === blocks - 1;
  const count = (inodes: number, reason: InodeCount["reason"]) => ({
    totalInodes: Math.min(inodes, MAX_INODES),
    reason,
  });
  const measured = isWitnessed ? entries : Math.max(blocks, 1) * INODES_PER_BLOCK;

  if (!isPossibleCount(stored, bytes.length / BLOCK_SIZE)) return count(measured, "impossible");

  if (entryBlocks === stored && entries > stored && blocks >= stored) return count(entries, "counts-blocks");
  // Zeros could be leaked data, and one block more than the count needs could be the gap.
  const isLonger = entries === stored ? written > storedBlocks + 1 : blocks > storedBlocks;
  if (isLonger && (blocks === stored || blocks === stored + 1) && stored > 1) {
    return count(stored * INODES_PER_BLOCK, "counts-blocks");
  }

  if (dataStart <= storedBlocks && dataStart <= blocks + 2 && blocks > 0) {
    const inodesFollow = range(dataStart + 1, storedBlocks + 1).some((block) =>
      inodesIn(bytes, block).length > 0
    );
    if (!inodesFollow) return count(measured, "overlap");
  }

  if (measured <= stored) return undefined;
  const isUsed = (inode: StoredInode) => inode.length > 0 && isConvincing(inode);
  const isBorneOut = isWitnessed &&
    (entryBlocks === storedBlocks || range(stored, measured).some((n) => isUsed(readInode(bytes, n))));
  if (written > storedBlocks + 1 || isBorneOut) return count(measured, "too-few");
}

/** How many entries the directory is laid out for. The root's "/" shows where their lengths end. */
export function directoryEntries(bytes: Uint8Array): number {
  const { length, direct } = readInode(bytes, 0);
  const data = concat(direct.filter((block) => block > 1).map((block) => blockOf(bytes, block)));
  const lengths = Math.floor(data.indexOf(SLASH) / LENGTH_SIZE);
  return getInt32(data, 0) === 1 && lengths > 1 ? lengths : length / DIRECTORY_ENTRY_SIZE;
}

export function isPossibleCount(totalInodes: number, totalBlocks: number): boolean {
  return totalInodes >= 1 && totalInodes <= MAX_INODES && inodeBlock(totalInodes - 1) < totalBlocks - 1;
}

/** How many blocks from block 1 on hold inodes or zeros, how many hold inodes, and where data is first seen. */
function measureTable(bytes: Uint8Array): { blocks: number; written: number; dataStart: number } {
  let dataStart = bytes.length / BLOCK_SIZE;
  const noteData = (block: number) => {
    if (block > 1 && block < dataStart && inodesIn(bytes, block).length === 0) dataStart = block;
  };
  noteData(getInt32(bytes, 8));
  let blocks = 0;
  let written = 0;
  for (let block = 1; block < dataStart && block <= MAX_TABLE_BLOCKS; blocks = block++) {
    const inodes = inodesIn(bytes, block);
    if (inodes.length > 0) written = block;
    else if (!isZero(blockOf(bytes, block))) break;
    for (const inode of inodes) inode.direct.forEach(noteData);
  }
  return { blocks, written, dataStart };
}
