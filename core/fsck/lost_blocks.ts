// Finds the file data that no pointer leads to: the end of a file whose inode has no index block, and what lies
// loose on a disk whose superblock was overwritten.

import { isZero } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf, blocksFor } from "../disk/block_device.ts";
import { DIRECT_POINTERS, INDEX_POINTERS, inodeBlock, INODES_PER_BLOCK, NO_BLOCK } from "../fs/inode.ts";
import { isBlank, isPossibleLength } from "./inode_table.ts";
import { range } from "./numbers.ts";
import { readIndex, type Scan } from "./pointers.ts";
import { isIndex, isUnwritten } from "./remains.ts";
import type { Volume } from "./volume.ts";

/** How many blocks the file needs behind its direct ones, if it has all of those and none of these. */
export function missingTail({ stored, blocks, isAbridged }: Scan): number {
  const endsAtIndex = blocks.length === DIRECT_POINTERS && !isAbridged && isPossibleLength(stored.length);
  return endsAtIndex ? blocksFor(stored.length) - DIRECT_POINTERS : 0;
}

/** Gives `files` the blocks that it finds, and takes those out of `leaked`. */
export function findLostTails(volume: Volume, files: Scan[], leaked: Set<number>): void {
  const needy = files.filter((file) => missingTail(file) > 0);
  if (needy.length === 0) return;
  const indexes = Map.groupBy(
    [...leaked].map((block) => ({ block, entries: readIndex(volume, block) }))
      .filter(({ entries }) => entries.every((entry) => leaked.has(entry)))
      .filter(({ block, entries }) => new Set([block, ...entries]).size === entries.length + 1),
    ({ entries }) => entries.length,
  );
  const rivals = Map.groupBy(needy, missingTail);

  const adopt = (file: Scan, { block, entries }: { block: number; entries: number[] }): boolean => {
    if (!entries.every((entry) => leaked.has(entry))) return false;
    file.indirect = block;
    file.blocks.push(...entries);
    for (const taken of [block, ...entries]) leaked.delete(taken);
    return true;
  };

  for (const file of needy) {
    const count = missingTail(file);
    const last = file.blocks[DIRECT_POINTERS - 1];
    // An index block with just enough entries: next to the file, or the only one for the only such file.
    const fitting = indexes.get(count) ?? [];
    const isOnlyMatch = fitting.length === 1 && rivals.get(count)!.length === 1;
    const index = isOnlyMatch
      ? fitting[0]
      : fitting.find(({ block }) => block === last + 1 || block === last + 2);
    if (index && leaked.has(index.block) && file.indirect === NO_BLOCK && adopt(file, index)) {
      file.foundBy = "index";
      continue;
    }

    // No entry was ever written, but a fresh list hands blocks out in order: exactly enough must follow.
    const run: number[] = [];
    for (let block = last + 1; (leaked.has(block) || block === file.indirect) && run.length <= count + 1;) {
      run.push(block++);
    }
    const block = file.indirect !== NO_BLOCK || file.hasDirtyIndex
      ? file.stored.indirect
      : run.slice(0, 2).find((block) => isEmptyIndex(volume, block));
    if (block === undefined || run.length !== count + 1 || !run.includes(block)) continue;
    if (adopt(file, { block, entries: run.filter((other) => other !== block) })) file.foundBy = "position";
  }
  findUnindexedTails(volume, needy.filter((file) => !file.foundBy), leaked);
}

function isEmptyIndex(volume: Volume, block: number): boolean {
  return isUnwritten(volume.bytes, block) || readIndex(volume, block).length === 0;
}

/** A write that never takes an index block still takes the data blocks, right behind the direct ones. */
function findUnindexedTails(volume: Volume, files: Scan[], leaked: Set<number>): void {
  const runs = files.filter((file) => isBlank(file.stored.indirect))
    .map((file) => ({ file, count: missingTail(file), run: leakedBehind(file, leaked) }));
  const isHabit = runs.some(({ count, run }) => run.length === count);
  for (const { file, count, run } of runs) {
    const tail = run.slice(0, count);
    if (tail.length < count || !tail.every((block) => leaked.has(block))) continue;
    // A longer run counts if it has no index in it, and other files or the end of the data bear it out.
    const used = file.stored.length % BLOCK_SIZE;
    const endsInPlace = used > 0 && isZero(blockOf(volume.bytes, tail.at(-1)!).subarray(used));
    const isBorneOut = (isHabit || endsInPlace) && !tail.some((block) => isEmptyIndex(volume, block));
    if (run.length > count && !isBorneOut) continue;
    file.blocks.push(...tail);
    file.foundBy = "position-without-index";
    for (const block of tail) leaked.delete(block);
  }
}

/** The leaked blocks that go on from a file's last one, in the direction in which its blocks were handed out. */
export function leakedBehind({ blocks }: Scan, leaked: ReadonlySet<number>): number[] {
  const last = blocks.at(-1)!;
  const step = blocks.at(-2) === last + 1 ? -1 : 1;
  const run: number[] = [];
  for (let block = last + step; leaked.has(block) && run.length <= INDEX_POINTERS; block += step) {
    run.push(block);
  }
  return run;
}

/** Which of the blocks that its length needs a file does not have. */
export function holesOf({ stored: { length }, blocks, isNoise }: Scan): number[] {
  const needed = isNoise || !isPossibleLength(length) ? 0 : blocksFor(length);
  return range(0, needed).filter((n) => (blocks[n] ?? NO_BLOCK) === NO_BLOCK);
}

/** If all the files together lack just one block, that is the one that went to block 0. Returns its file. */
export function returnBlockZero(files: Scan[]): Scan | undefined {
  const holes = files.flatMap((file) => holesOf(file).map((n) => ({ file, n })));
  if (holes.length !== 1 || holes[0].file.inode === 0) return undefined;
  const [{ file, n }] = holes;
  file.blocks[n] = 0;
  return file;
}

/** The blocks of the inode table in which most inodes are noise. */
export function overwrittenTable(scans: Scan[]): number[] {
  return [...Map.groupBy(scans.filter((scan) => scan.isNoise), (scan) => inodeBlock(scan.inode))]
    .filter(([, noise]) => 2 * noise.length > INODES_PER_BLOCK)
    .map(([block]) => block)
    .sort((a, b) => a - b);
}

/** In ascending order. While the superblock has its fields, a data block that no file holds is only a leak. */
export function findLooseBlocks(volume: Volume, scans: Scan[], isHeld: (block: number) => boolean): number[] {
  const { bytes, firstData, end, hasFields } = volume;
  const hasIndexAtZero = isIndex(bytes) &&
    scans.some(({ stored: { indirect, length } }) => indirect === 0 && blocksFor(length) > DIRECT_POINTERS);
  const others = hasFields ? [] : [...overwrittenTable(scans), ...range(firstData, end)];
  return [...hasIndexAtZero ? [] : [0], ...others].filter((block) =>
    !isHeld(block) && !isUnwritten(bytes, block)
  );
}
