// Decides which files the repaired disk has, and what they are called.

import { isZero } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf } from "../disk/block_device.ts";
import { DIRECT_POINTERS, INDEX_POINTERS, NO_BLOCK } from "../fs/inode.ts";
import { readInodes } from "./inode_table.ts";
import { range } from "./numbers.ts";
import { sizeOf } from "./pointers.ts";
import type { ScannedFile, Survey } from "./survey.ts";
import type { Volume } from "./volume.ts";

/** A file that the repaired disk should have. */
export interface Wanted {
  inode: number;
  /** The old block for each 512 bytes; NO_BLOCK stands for zeros. */
  blocks: number[];
  indirect: number;
}

export interface Rescued extends Wanted {
  name: string;
  size: number;
  /** Where its blocks come from. Those beyond a file's length are another inode's, and loose ones have none. */
  source?: ScannedFile;
}

export function rescueFiles({ volume, files, loose }: Survey): Rescued[] {
  const names = new Set(files.map((file) => file.name));
  const lostName = (inode: number): string => {
    let name = `lost-${inode}`;
    for (let n = 2; names.has(name); n++) name = `lost-${inode}-${n}`;
    return name;
  };
  const inUse = new Set(files.map((file) => file.inode));
  const spare = range(1, volume.totalInodes).filter((n) => !inUse.has(n));

  const kept = files.flatMap((source): Rescued[] => {
    const { inode, blocks, indirect, tail } = source;
    const name = source.name ?? lostName(inode);
    const file = { inode, name, size: sizeOf(source), blocks, indirect, source };
    if (tail.every((block) => isZero(blockOf(volume.bytes, block)))) return [file];

    // The length may be the true one, so what lies beyond it becomes a file of its own if there is an inode.
    const other = blocks.length > 0 || source.name !== null ? spare.shift() : undefined;
    if (other === undefined) {
      return [{ ...file, blocks: [...blocks, ...tail], size: (blocks.length + tail.length) * BLOCK_SIZE }];
    }
    const size = tail.length * BLOCK_SIZE;
    return [file, { inode: other, name: lostName(other), size, blocks: tail, indirect: NO_BLOCK, source }];
  });
  const gathered = bundles(loose).slice(0, spare.length).map((blocks, n): Rescued => {
    const size = blocks[0] === 0 ? lengthOfBlockZero(volume) : blocks.length * BLOCK_SIZE;
    return { inode: spare[n], name: lostName(spare[n]), size, blocks, indirect: NO_BLOCK };
  });
  return [...kept, ...gathered];
}

/** Block 0 by itself, and the others in as few files as can hold them. */
function bundles(loose: number[]): number[][] {
  const others = loose.filter((block) => block !== 0);
  const bundled = Map.groupBy(others, (_, n) => Math.floor(n / (DIRECT_POINTERS + INDEX_POINTERS))).values();
  return [...others.length < loose.length ? [[0]] : [], ...bundled];
}

/** All of it, unless an inode has a length at which its data ends. */
function lengthOfBlockZero(volume: Volume): number {
  const lengths = readInodes(volume).map(({ length }) => length);
  const ends = lengths.filter((length) => length > 0 && isZero(blockOf(volume.bytes, 0).subarray(length)));
  return Math.min(BLOCK_SIZE, ...ends);
}

/** The file's length, once the blocks for which there was no room are left out. */
export function lengthKept({ size }: Rescued, slots: readonly { n: number }[]): number {
  return slots.reduce((sum, { n }) => sum + Math.min(BLOCK_SIZE, size - n * BLOCK_SIZE), 0);
}
