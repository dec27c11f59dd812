// On a disk whose superblock was overwritten, finds the file data that no inode leads to.

import { blocksFor } from "../disk/block_device.ts";
import { DIRECT_POINTERS, inodeBlock, INODES_PER_BLOCK, NO_BLOCK } from "../fs/inode.ts";
import { isPossibleLength } from "./inode_table.ts";
import type { Scan } from "./pointers.ts";
import { isIndex, isUnwritten } from "./remains.ts";
import type { Volume } from "./volume.ts";

/** Which of the blocks that its length needs a file does not have. */
export function holesOf({ stored: { length }, blocks, isNoise }: Scan): number[] {
  const needed = isNoise || !isPossibleLength(length) ? 0 : blocksFor(length);
  return Array.from({ length: needed }, (_, n) => n).filter((n) => (blocks[n] ?? NO_BLOCK) === NO_BLOCK);
}

/** If all the files together lack just one block, that is the one that went to block 0. Returns its file. */
export function returnBlockZero(files: Scan[]): Scan | undefined {
  const holes = files.flatMap((file) => holesOf(file).map((n) => ({ file, n })));
  if (holes.length !== 1 || holes[0].file.inode === 0) return undefined;
  const [{ file, n }] = holes;
  file.blocks[n] = 0;
  return file;
}

/** True if block 0 serves a large file as its index. */
function hasIndexAtZero({ bytes }: Volume, scans: Scan[]): boolean {
  return isIndex(bytes) &&
    scans.some(({ stored: { indirect, length } }) => indirect === 0 && blocksFor(length) > DIRECT_POINTERS);
}

/** The blocks of the inode table in which most inodes are noise. */
export function overwrittenTable(scans: Scan[]): number[] {
  return [...Map.groupBy(scans.filter((scan) => scan.isNoise), (scan) => inodeBlock(scan.inode))]
    .filter(([, noise]) => 2 * noise.length > INODES_PER_BLOCK)
    .map(([block]) => block)
    .sort((a, b) => a - b);
}

/** In ascending order. While the superblock has its fields, a data block that no file holds is only a leak. */
export function findLooseBlocks(
  volume: Volume,
  { scans, isAccountedFor }: { scans: Scan[]; isAccountedFor(block: number): boolean },
): number[] {
  const { bytes, firstData, end, hasFields } = volume;
  const data = Array.from({ length: Math.max(0, end - firstData) }, (_, i) => firstData + i);
  return [
    ...hasIndexAtZero(volume, scans) ? [] : [0],
    ...hasFields ? [] : [...overwrittenTable(scans), ...data],
  ]
    .filter((block) => !isAccountedFor(block) && !isUnwritten(bytes, block));
}
