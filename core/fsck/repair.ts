// Repair writes a new image from what the survey found. It patches nothing, so the result is always sound.

import { setInt16 } from "../base/bytes.ts";
import { atOnce, type Work } from "../base/work.ts";
import { BLOCK_SIZE, blockOf } from "../disk/block_device.ts";
import { MemoryDisk } from "../disk/memory_disk.ts";
import { Directory } from "../fs/directory.ts";
import { SystemError } from "../fs/errors.ts";
import { DIRECT_POINTERS, Inode, INODES_PER_BLOCK, NO_BLOCK } from "../fs/inode.ts";
import { linkFreeBlocks, writeSuperBlock } from "../fs/super_block.ts";
import { doubtsAbout, listChanges, listLosses } from "./account.ts";
import { diagnose, reportOn, reportOnForeign } from "./check.ts";
import { place, type Placed, type Placement } from "./placement.ts";
import { readBlocks } from "./pointers.ts";
import type { Repair, Report } from "./report.ts";
import { lengthKept, rescueFiles, type Wanted } from "./rescue.ts";
import type { Survey } from "./survey.ts";
import { type CheckOptions, isGap, whyForeign } from "./volume.ts";

/** A clean copy of the disk in our own format. Throws EINVAL if the image is no ThreadOS disk. */
export function repair(image: Uint8Array): Repair {
  return atOnce(repairing(image));
}

/** `repair`, as work that can pause. The image must not change meanwhile. */
export function* repairing(image: Uint8Array): Work<Repair> {
  const foreign = whyForeign(image);
  if (foreign) throw new SystemError("EINVAL", foreign.message);

  const { survey, findings } = yield* diagnose(image);
  const outcome = { survey, findings, ...yield* rebuild(survey) };
  yield;
  const changes = listChanges(outcome);
  yield;
  return { image: outcome.image, changes, losses: listLosses(outcome) };
}

function* rebuild(survey: Survey): Work<{ placement: Placement; image: Uint8Array }> {
  const { totalBlocks, totalInodes } = survey.volume;
  const files = rescueFiles(survey);
  yield;
  const placement = place({ totalBlocks, totalInodes, directory: survey.directory, files });
  yield;
  return { placement, image: yield* writeImage(survey, placement) };
}

function* writeImage(survey: Survey, placement: Placement): Work<Uint8Array> {
  const { totalBlocks, totalInodes } = placement;
  const disk = MemoryDisk.blank(totalBlocks);
  disk.image.set(survey.volume.bytes);
  for (let iNumber = 0; iNumber < totalInodes; iNumber++) new Inode(iNumber).toDisk(disk);

  const directory = new Directory(totalInodes);
  for (const placed of placement.files) {
    const { file, slots } = placed;
    directory.enter(file.inode, file.name);
    writeFile(disk, placed, lengthKept(file, slots), (n) => readBlocks(survey.volume, [file.blocks[n]]));
    if (file.inode % INODES_PER_BLOCK === 0) yield;
  }
  const names = directory.directory2bytes();
  writeFile(disk, placement.directory, directory.size, (n) => blockOf(names, n));

  yield;
  const freeList = linkFreeBlocks(disk, freeOrder(survey, placement), totalBlocks);
  disk.write(0, new Uint8Array(BLOCK_SIZE));
  writeSuperBlock(disk, { totalBlocks, totalInodes, freeList });
  return disk.image;
}

function writeFile(
  disk: MemoryDisk,
  placed: Placed<Wanted>,
  length: number,
  bytesOf: (n: number) => Uint8Array,
): void {
  const inode = new Inode(placed.file.inode);
  const index = new Uint8Array(placed.indirect === NO_BLOCK ? 0 : BLOCK_SIZE).fill(NO_BLOCK);
  placed.slots.forEach(({ n, block }, position) => {
    disk.write(block, bytesOf(n));
    if (position < DIRECT_POINTERS) inode.direct[position] = block;
    else setInt16(index, 2 * (position - DIRECT_POINTERS), block);
  });
  if (placed.indirect !== NO_BLOCK) disk.write(placed.indirect, index);
  inode.indirect = placed.indirect;
  inode.length = length;
  inode.toDisk(disk);
}

/** A list that has the right blocks keeps its order and its gap, so that a sound disk stays as it is. */
function freeOrder({ volume, freeList }: Survey, { free, totalInodes }: Placement): number[] {
  const { blocks } = freeList;
  if (totalInodes !== volume.totalInodes) return free;
  const listed = new Set(blocks);
  const expected = free.filter((block) => !isGap(volume, block) || listed.has(block));
  return expected.length === blocks.length && expected.every((block) => listed.has(block)) ? blocks : free;
}

export interface Examination {
  report: Report;
  /** A repaired copy, if the disk is too damaged to be written to. */
  mended?: Uint8Array;
  /** By inode, how a file of that copy is not what the disk holds. */
  doubts?: ReadonlyMap<number, string>;
}

/** The check and the repair in one pass, for a kernel that mounts an image. */
export function* examining(image: Uint8Array, options?: CheckOptions): Work<Examination> {
  const foreign = whyForeign(image);
  if (foreign) return { report: reportOnForeign(foreign, options) };
  const diagnosis = yield* diagnose(image, options);
  const report = reportOn(diagnosis);
  if (report.writable) return { report };
  const { image: mended, placement } = yield* rebuild(diagnosis.survey);
  return { report, mended, doubts: doubtsAbout(diagnosis.survey, placement) };
}
