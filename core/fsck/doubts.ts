// A damaged disk's files are read from its repaired copy. This says where such a file is not what the disk holds.

import { BLOCK_SIZE } from "../disk/block_device.ts";
import { DIRECT_POINTERS, NO_BLOCK } from "../fs/inode.ts";
import { grouped, plural } from "../text/mod.ts";
import type { Placed, Placement } from "./placement.ts";
import { lengthKept, type Rescued } from "./rescue.ts";
import { isFormattedOver, type Survey } from "./survey.ts";
import { label, numbered } from "./wording.ts";

/** Sentences, by inode. A file that is just as the disk has it is left out. */
export function doubtsAbout(survey: Survey, { files }: Placement<Rescued>): Map<number, string> {
  const free = new Set(survey.freeList.blocks);
  const doubts = files.map((placed) => [placed.file.inode, [...doubtsOf(placed, { survey, free })]] as const);
  return new Map(
    doubts.filter(([, found]) => found.length > 0).map(([inode, found]) => [inode, found.join(" ")]),
  );
}

function* doubtsOf(
  { file, slots }: Placed<Rescued>,
  { survey, free }: { survey: Survey; free: Set<number> },
): Generator<string> {
  const { source, blocks } = file;
  if (!source) {
    return yield `This is no file on the disk: fsck gathered it from ${numbered("block", blocks)}.`;
  }
  if (source.inode !== file.inode) {
    return yield `This is no file on the disk: it is what lies beyond the length of ${label(source)}.`;
  }
  if (source.name === null) yield "The disk has no usable name for it, so fsck made one up.";
  if (source.isNoise) return yield "Its inode is garbage.";
  const length = lengthKept(file, slots);
  if (length !== source.stored.length) {
    yield `Its inode gives another length than the ${plural(length, "byte")} that can be read.`;
  }
  if (source.foundBy) {
    yield `No pointer leads to its bytes from ${
      grouped(DIRECT_POINTERS * BLOCK_SIZE)
    } on: they are fsck's guess.`;
  }
  if (blocks.includes(0)) yield "That block 0 holds some of its bytes is fsck's guess.";
  if (blocks.includes(NO_BLOCK)) yield "Zeros stand in for the blocks that it lacks.";
  if (blocks.some((block) => survey.shared.has(block))) yield "Some of its blocks are claimed twice.";
  if (isFormattedOver(survey, file.inode) || blocks.some((block) => free.has(block))) {
    yield "Links of the free list have replaced some of its bytes.";
  }
}
