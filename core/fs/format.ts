// Lays an empty file system on a disk.

import { BLOCK_SIZE, type BlockDevice, MAX_BLOCKS } from "../disk/block_device.ts";
import { grouped, plural } from "../text/mod.ts";
import { Contents } from "./contents.ts";
import { Directory, DIRECTORY_ENTRY_SIZE, MAX_INODES } from "./directory.ts";
import { SystemError } from "./errors.ts";
import { blocksTaken, firstDataBlock, Inode } from "./inode.ts";
import { linkFreeBlocks, writeSuperBlock } from "./super_block.ts";

export const DEFAULT_INODES = 64;

/** The smallest disk that holds this many inodes and their directory. */
export function blocksToFormat(totalInodes: number): number {
  return firstDataBlock(totalInodes) + blocksTaken(totalInodes * DIRECTORY_ENTRY_SIZE);
}

export function checkFormat(totalBlocks: number, totalInodes: number): void {
  if (!Number.isInteger(totalInodes) || totalInodes < 1 || totalInodes > MAX_INODES) {
    throw new SystemError("EINVAL", `a disk has 1 to ${grouped(MAX_INODES)} inodes, not ${totalInodes}`);
  }
  if (totalBlocks > MAX_BLOCKS) {
    throw new SystemError(
      "EINVAL",
      `a disk has at most ${grouped(MAX_BLOCKS)} blocks, not ${grouped(totalBlocks)}`,
    );
  }
  if (blocksToFormat(totalInodes) > totalBlocks) {
    throw new SystemError(
      "EINVAL",
      `${plural(totalInodes, "inode")} and their directory need ${blocksToFormat(totalInodes)} blocks, ` +
        `and the disk has ${totalBlocks}`,
    );
  }
}

export function formatDisk(disk: BlockDevice, totalInodes: number): void {
  const totalBlocks = disk.blockCount;
  checkFormat(totalBlocks, totalInodes);

  const firstData = firstDataBlock(totalInodes);
  disk.write(firstData - 1, new Uint8Array(BLOCK_SIZE)); // the inodes may not fill their last block
  for (let iNumber = 0; iNumber < totalInodes; iNumber++) new Inode(iNumber).toDisk(disk);

  // The directory goes to the end of the disk, because Test5 expects the free list right after the inodes.
  const free = Array.from({ length: totalBlocks - firstData }, (_, i) => firstData + i);
  const fromTheEnd = { allocate: (count: number) => free.splice(-count), release: () => {} };
  new Contents(disk, fromTheEnd).write(new Inode(0), 0, new Directory(totalInodes).directory2bytes());

  const freeList = linkFreeBlocks(disk, free, totalBlocks);
  disk.write(0, new Uint8Array(BLOCK_SIZE)); // the superblock does not fill its block
  writeSuperBlock(disk, { totalBlocks, totalInodes, freeList });
}
