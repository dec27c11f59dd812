// The first questions about an image: is it a ThreadOS disk at all, and how large is that disk?

import { getInt32, isZero, resized } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf, blocksFor, DEFAULT_BLOCKS, MAX_BLOCKS } from "../disk/block_device.ts";
import { firstDataBlock, INODE_SIZE } from "../fs/inode.ts";
import { FIELDS_SIZE } from "../fs/super_block.ts";
import { grouped, hex, plural } from "../text/mod.ts";
import { type InodeCount, inodesIn, isPossibleCount, recountInodes } from "./inode_table.ts";
import { holdsData, inodesOfRemains, remainsIn } from "./remains.ts";
import type { Finding } from "./report.ts";
import { holdsTestData } from "./test5_data.ts";

export const MAX_IMAGE_SIZE = 16 * 1024 * 1024;

/** The superblock, one block of inodes and the directory. */
const MIN_BLOCKS = 3;

export interface CheckOptions {
  /** Java leaves the first block after the inodes unused. Pass false for a disk that is known not to. */
  mayHaveGap?: boolean;
  /** What is known to have happened to the disk. It takes the place of each guess at a mistake in a program. */
  cause?: string;
}

/** An image, with the shape that fsck takes it to have. */
export interface Volume {
  /** Exactly `totalBlocks` blocks. They may be the caller's own bytes: do not change them. */
  bytes: Uint8Array;
  imageSize: number;
  /** Data was written to block 0. */
  isOverwritten: boolean;
  /** False if that data has replaced the three fields. */
  hasFields: boolean;
  /** The three fields of block 0, right or wrong. Without `hasFields` they are 0. */
  stored: { totalBlocks: number; totalInodes: number; freeList: number };
  totalBlocks: number;
  totalInodes: number;
  recount?: InodeCount["reason"];
  firstData: number;
  mayHaveGap: boolean;
  /** The first block of which the image has no byte. */
  end: number;
}

/** Why the image is no ThreadOS disk, or undefined if it is one. */
export function whyForeign(image: Uint8Array): Finding | undefined {
  const foreign = (kind: string, message: string, guess: string): Finding => (
    { kind, message, cost: "There are no files to read, and nothing to repair.", guess, blocks: [] }
  );
  const size = plural(image.length, "byte");
  if (image.length > MAX_IMAGE_SIZE) {
    const message = `The image is too large. It has ${size}; the limit is ${grouped(MAX_IMAGE_SIZE)}.`;
    return foreign("too-large", message, "This is some other file.");
  }
  if (image.length >= FIELDS_SIZE && (hasSuperBlock(image) || hasFiles(image))) return;
  if (isZero(image)) {
    return foreign(
      "unformatted",
      `The disk was never formatted. ${image.length ? `It is ${size} of zeros.` : "The image is empty."}`,
      "format() never ran, or ThreadOS was stopped before it saved DISK. Leave it with q.",
    );
  }
  const remains = image.length >= MIN_BLOCKS * BLOCK_SIZE ? remainsIn(image) : undefined;
  if (remains && holdsData(image)) return;
  if (remains || (image.length >= BLOCK_SIZE && inodesIn(image, 1).length > 1)) {
    return foreign(
      "no-superblock",
      `The disk has no superblock. It holds ${remains ?? "inodes"}, but block 0 does not describe a disk.`,
      "format() did not write block 0, or it was replaced: by a rawwrite, or through a pointer that starts as 0.",
    );
  }
  const start = Array.from(image.subarray(0, FIELDS_SIZE), (byte) => hex(byte)).join(" ");
  return foreign(
    "not-a-disk",
    `Its ${size} start with ${start}, which is no superblock, and neither inodes nor a free list follow.`,
    image[0] === 0x1f && image[1] === 0x8b
      ? "The image is compressed. Run gunzip on it first."
      : "This is some other file, or a DISK that only rawwrite or a cache test has written to.",
  );
}

function hasSuperBlock(image: Uint8Array): boolean {
  const totalBlocks = getInt32(image, 0);
  if (!isPossibleSize(totalBlocks)) return false;
  if (totalBlocks * BLOCK_SIZE === image.length) return true;
  return isPossibleCount(getInt32(image, 4), totalBlocks) &&
    (totalBlocks === DEFAULT_BLOCKS || inodesIn(image, 1).length > 0);
}

function hasFiles(image: Uint8Array): boolean {
  const inodes = inodesIn(image, 1);
  const isOnDisk = (pointer: number) => pointer < Math.max(DEFAULT_BLOCKS, blocksFor(image.length));
  return inodes.length > 1 && inodes.some(({ length, direct }) => length > 0 && direct.every(isOnDisk));
}

function isPossibleSize(totalBlocks: number): boolean {
  return totalBlocks >= MIN_BLOCKS && totalBlocks <= MAX_BLOCKS;
}

/** Takes block 0 at its word wherever that is possible. The image must not be foreign. */
export function openVolume(image: Uint8Array, { mayHaveGap = true }: CheckOptions = {}): Volume {
  const hasFields = hasSuperBlock(image) || !holdsData(image);
  const field = (n: number) => hasFields ? getInt32(image, 4 * n) : 0;
  const stored = { totalBlocks: field(0), totalInodes: field(1), freeList: field(2) };
  const totalBlocks = hasFields && believesSize(image)
    ? stored.totalBlocks
    : Math.max(MIN_BLOCKS, Math.min(blocksFor(image.length), MAX_BLOCKS));
  const size = totalBlocks * BLOCK_SIZE;
  const bytes = image.length >= size ? image.subarray(0, size) : resized(image, size);
  // What a cut leaves of an inode would be read as wrong pointers.
  const isTableCut = image.length > BLOCK_SIZE &&
    blocksFor(image.length) <= firstDataBlock(stored.totalInodes);
  if (isTableCut && image.length < size) bytes.fill(0, image.length - image.length % INODE_SIZE);
  const totalInodes = hasFields ? stored.totalInodes : inodesOfRemains(bytes);
  const volume: Volume = {
    bytes,
    imageSize: image.length,
    isOverwritten: !hasFields || holdsTestData(blockOf(image, 0)),
    hasFields,
    stored,
    totalBlocks,
    totalInodes,
    firstData: firstDataBlock(totalInodes),
    mayHaveGap,
    end: Math.min(totalBlocks, blocksFor(image.length)),
  };
  return !hasFields || isPossibleCount(totalInodes, totalBlocks) ? volume : recounted(volume)!;
}

/** The same disk with the number of inodes that its bytes show, if that is another. */
export function recounted(volume: Volume): Volume | undefined {
  const count = volume.hasFields && recountInodes(volume.bytes);
  if (!count) return;
  const { totalInodes } = count;
  return { ...volume, totalInodes, firstData: firstDataBlock(totalInodes), recount: count.reason };
}

/** When block 0 and the image's size disagree, one of them is wrong. */
function believesSize(image: Uint8Array): boolean {
  const totalBlocks = getInt32(image, 0);
  const filesReach = (end: number) => inodesIn(image, 1).some(({ direct }) => Math.max(...direct) >= end);
  if (!isPossibleSize(totalBlocks)) return false;
  if (image.length === DEFAULT_BLOCKS * BLOCK_SIZE) {
    return filesReach(DEFAULT_BLOCKS) && !filesReach(totalBlocks);
  }
  if (image.length < (totalBlocks + 1) * BLOCK_SIZE) return true;
  const listGoesOn = getInt32(blockOf(image, totalBlocks), 0) === totalBlocks + 1;
  return !listGoesOn && !filesReach(totalBlocks);
}

export function isCutShort({ imageSize, bytes }: Volume): boolean {
  return imageSize < bytes.length;
}

/** How many bytes the image has from the start of a block on. `bytes` has zeros in place of the others. */
export function bytesFrom({ imageSize }: Volume, block: number): number {
  return imageSize - block * BLOCK_SIZE;
}

/** True for the one block that may be neither free nor in a file without being a leak. */
export function isGap(volume: Volume, block: number): boolean {
  return volume.mayHaveGap && block === volume.firstData;
}

export function isDataBlock(volume: Volume, block: number): boolean {
  return block >= volume.firstData && block < volume.totalBlocks;
}
