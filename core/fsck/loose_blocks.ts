// On a disk whose superblock was overwritten, finds the file data that no inode leads to.

import { blocksFor } from "../disk/block_device.ts";
import { inodeBlock, INODES_PER_BLOCK, NO_BLOCK } from "../fs/inode.ts";
import { isPossibleLength } from "./inode_table.ts";
import type { Scan } from "./pointers.ts";
import { isUnwritten } from "./remains.ts";
import type { Survey } from "./survey.ts";

/** Which of the blocks that its length needs a file does not have. */
export function holesOf({ stored: { length }, blocks, isNoise }: Scan): number[] {
  const needed = isNoise || !isPossibleLength(length) ? 0 : blocksFor(length);
  return Array.from({ length: needed }, (_, n) => n).filter((n) => (blocks[n] ?? NO_BLOCK) === NO_BLOCK);
}

/** If all the files together lack just one block, that is the one that went to block 0. */
export function returnBlockZero({ directory, files, owners }: Survey): void {
  const holes = [directory, ...files].flatMap((file) => holesOf(file).map((n) => ({ file, n })));
  if (holes.length !== 1 || holes[0].file === directory) return;
  const [{ file, n }] = holes;
  file.blocks[n] = 0;
  owners[0] = file.inode;
}

/** The blocks of the inode table in which most inodes are noise. */
export function overwrittenTable({ directory, files, debris }: Survey): number[] {
  const noise = [directory, ...files, ...debris].filter((scan) => scan.isNoise);
  return [...Map.groupBy(noise, (scan) => inodeBlock(scan.inode))]
    .filter(([, scans]) => 2 * scans.length > INODES_PER_BLOCK)
    .map(([block]) => block)
    .sort((a, b) => a - b);
}

/** In ascending order. */
export function findLooseBlocks(survey: Survey, isAccountedFor: (block: number) => boolean): number[] {
  const { bytes, firstData, end } = survey.volume;
  const data = Array.from({ length: Math.max(0, end - firstData) }, (_, i) => firstData + i);
  return [0, ...overwrittenTable(survey), ...data]
    .filter((block) => !isAccountedFor(block) && !isUnwritten(bytes, block));
}
