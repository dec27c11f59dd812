// Disks whose files lie scattered, as on one that has been in use, and how they are written down on paper.

import { getInt32 } from "../../base/bytes.ts";
import { BLOCK_SIZE } from "../../disk/block_device.ts";
import { blocksToFormat } from "../../fs/format.ts";
import { blocksTaken, DIRECT_POINTERS, NO_BLOCK } from "../../fs/inode.ts";
import type { FoundFile } from "../../fsck/mod.ts";
import { plural } from "../../text/mod.ts";
import type { Random } from "../../text/random.ts";
import { storedFiles } from "../../timeline/as_stored.ts";
import { Bench, INODES } from "./bench.ts";
import type { Setting } from "./exercise.ts";

/** The file that a question on blocks is about, and the descriptor that it gets. */
export const FILE = "f";
export const FD = 3;

export const GEOMETRY = `A block has ${BLOCK_SIZE} bytes. An inode has ${DIRECT_POINTERS} direct pointers, ` +
  "and an indirect one that leads to an index block.";

/** It takes the gaps between the others' blocks, and is then deleted. */
const FILLER = "filler";

/** A length that needs this many blocks. Those at the edge of a block are the instructive ones. */
export function lengthOf(blocks: number, random: Random): number {
  const inLastBlock = random.chance(0.25) ? random.pick([1, BLOCK_SIZE]) : 10 * random.between(1, 51);
  return (blocks - 1) * BLOCK_SIZE + inLastBlock;
}

/** The files grow in turns, on a disk that is left with `free` blocks. Its timeline starts when that is done. */
export async function scatteredDisk(
  lengths: Record<string, number>,
  free: number,
  setting: Setting,
): Promise<Bench> {
  const { random, rules } = setting;
  const gaps = Math.min(free - 1, DIRECT_POINTERS);
  const lacking = new Map(Object.entries({ ...lengths, [FILLER]: gaps * BLOCK_SIZE }));
  const taken = Object.values(lengths).reduce((sum, length) => sum + blocksTaken(length), 0);
  const bench = new Bench({ rules, blocks: blocksToFormat(INODES) + taken + free });
  const { sys } = bench;
  for (const name of lacking.keys()) await sys.put(name, "");
  while (lacking.size > 0) {
    const [name, length] = random.pick([...lacking]);
    const size = Math.min(length, random.between(1, 3) * BLOCK_SIZE);
    sys.must(await sys.put(name, name[0].repeat(size), { append: true }));
    if (size < length) lacking.set(name, length - size);
    else lacking.delete(name);
  }
  sys.delete(FILLER);
  bench.startTimeline();
  return bench;
}

export function inodeListing({ inode, name, size, blocks, indirect }: FoundFile): string[] {
  const [direct, indexed] = [blocks.slice(0, DIRECT_POINTERS), blocks.slice(DIRECT_POINTERS)];
  return [
    `inode ${inode}${name === null ? "" : `, named ${name}`}: ${plural(size, "byte")}`,
    `  direct: ${direct.join(" ")}`,
    ...indirect === NO_BLOCK
      ? []
      : [`  indirect: ${indirect}`, `  block ${indirect} lists: ${indexed.join(" ")}`],
  ];
}

/** The blocks of the free list in order. Of a circle it has one round, and then the first block that comes again. */
export function freeListOf(image: Uint8Array): number[] {
  const [totalBlocks, head] = [getInt32(image, 0), getInt32(image, 8)];
  const blocks: number[] = [];
  for (let block = head; block < totalBlocks; block = getInt32(image, block * BLOCK_SIZE)) {
    if (blocks.includes(block)) return [...blocks, block];
    blocks.push(block);
  }
  return blocks;
}

/** `FILE`, on a disk that has another file too. */
export async function scatteredFile(
  setting: Setting,
  blockCount: number,
): Promise<{ bench: Bench; file: FoundFile; directory: FoundFile }> {
  const { random } = setting;
  const lengths = { other: lengthOf(random.between(3, 12), random), [FILE]: lengthOf(blockCount, random) };
  const bench = await scatteredDisk(lengths, 8, setting);
  const [directory, , file] = storedFiles(bench.state.image);
  return { bench, file, directory };
}
