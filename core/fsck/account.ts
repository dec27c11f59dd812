// Repair's account of itself: what it changed, what it could not save, and where a file of the copy is not what
// the disk holds.

import { getInt32, isZero } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf, blocksFor } from "../disk/block_device.ts";
import { NO_BLOCK } from "../fs/inode.ts";
import { FIELDS_SIZE } from "../fs/super_block.ts";
import { grouped, plural, quote, some } from "../text/mod.ts";
import { differs } from "./differences.ts";
import { inodeBytes, isPossibleLength, pointsAtZero } from "./inode_table.ts";
import { range } from "./numbers.ts";
import type { Placed, Placement } from "./placement.ts";
import { sizeOf } from "./pointers.ts";
import { holdsOnlyLink } from "./remains.ts";
import type { Finding } from "./report.ts";
import { lengthKept, type Rescued, type Wanted } from "./rescue.ts";
import { dataInGap, isFormattedOver, namelessAtZero, type ScannedFile, type Survey } from "./survey.ts";
import { bytesFrom, isGap } from "./volume.ts";
import { DIRECT_REACH, examples, label, labels, numbered } from "./wording.ts";

interface Rebuilt {
  survey: Survey;
  findings: Finding[];
  placement: Placement;
  image: Uint8Array;
}

/** A file of the old disk, and not one that repair has made of spare blocks. */
type Original = Placed<Rescued & { source: ScannedFile }>;

const GUESS = "(a guess: check the contents)";

const FOUND_BY = {
  "index": (files: string) => `Gave ${files} the leaked index block that fits`,
  "position": (files: string) =>
    `Completed ${files} from the leaked blocks right behind the direct ones, of which there were just enough`,
  "position-without-index": (files: string) =>
    `Gave ${files} an index for the leaked blocks right behind the direct ones`,
};

/** Empty only if the repaired image is the same as the original, byte for byte. */
export function listChanges(outcome: Rebuilt): string[] {
  return [...diskChanges(outcome), ...fileChanges(outcome), ...tableChanges(outcome)];
}

function isRewritten({ survey, image }: Rebuilt, block: number): boolean {
  return block !== NO_BLOCK && differs(blockOf(image, block), blockOf(survey.volume.bytes, block));
}

function names(files: Placed<Wanted>[]): string {
  return labels(files.map(({ file }) => file));
}

function* diskChanges(outcome: Rebuilt): Generator<string> {
  const { survey: { volume, freeList }, placement: { free, totalBlocks, totalInodes }, image } = outcome;
  if (image.length !== volume.imageSize) {
    yield `Resized the image from ${grouped(volume.imageSize)} to ${plural(image.length, "byte")}.`;
  }
  const fields = Object.entries(volume.stored)
    .map(([field, old], n) => ({ field, old, now: getInt32(image, 4 * n) }))
    .filter(({ old, now }) => old !== now)
    .map(({ field, old, now }) => `${field} from ${old} to ${now}`);
  if (!volume.hasFields) {
    yield `Wrote a superblock for ${plural(totalBlocks, "block")} and ${plural(totalInodes, "inode")}.`;
  } else if (fields.length > 0) yield `Changed the superblock: ${fields.join(", ")}.`;
  if (volume.hasFields && !isZero(blockOf(volume.bytes, 0).subarray(FIELDS_SIZE))) {
    yield "Cleared the rest of block 0.";
  }

  const rewritten = free.filter((block) => isRewritten(outcome, block));
  if (rewritten.length === 0) return;
  const listed = new Set(freeList.blocks);
  const gained = free.filter((block) => !listed.has(block) && !isGap(volume, block)).length;
  if (gained > 0 || freeList.fault || freeList.linkBits === 16) {
    const links = freeList.linkBits === 16 ? " with 32-bit links" : "";
    yield `Rebuilt the free list${links}: ${plural(free.length, "block")} are free.`;
  } else {
    const blocks = numbered("block", rewritten);
    yield `Rewrote free ${blocks} as a link and zeros; the last link is ${totalBlocks}.`;
  }
}

function isOriginal(kept: Placed): kept is Original {
  return kept.file.inode === kept.file.source?.inode;
}

function* fileChanges({ placement: { files } }: Rebuilt): Generator<string> {
  const originals = files.filter(isOriginal);
  const unnamed = originals.filter(({ file }) => file.source.name === null);
  if (unnamed.length > 0) {
    yield `Named ${plural(unnamed.length, "file")}: ${some(unnamed.map(({ file }) => file.name), 4)}.`;
  }
  const tails = files.filter((kept) => kept.file.source && !isOriginal(kept));
  if (tails.length > 0) {
    const saved = examples(tails, ({ file }) => `those of ${label(file.source!)} as ${file.name}`);
    yield `Saved the blocks beyond a file's length: ${saved}.`;
  }
  const loose = files.filter(({ file }) => !file.source);
  if (loose.length > 0) {
    const saved = examples(loose, ({ file }) => `${numbered("block", file.blocks)} as ${file.name}`);
    yield `Saved the data that no inode leads to: ${saved}.`;
  }
  const atZero = originals.filter(({ file }) => file.blocks.includes(0));
  if (atZero.length > 0) yield `Gave ${names(atZero)} the data in block 0 ${GUESS}.`;
  for (const [how, tell] of Object.entries(FOUND_BY)) {
    const found = originals.filter(({ file }) => file.source.foundBy === how);
    if (found.length > 0) yield `${tell(names(found))} ${GUESS}.`;
  }
  const copied = files.filter(({ file, slots }) =>
    file.source && slots.some(({ n, block }) => file.blocks[n] > 0 && file.blocks[n] !== block)
  );
  if (copied.length > 0) {
    yield `Copied the shared blocks of ${names(copied)}, so that no block is claimed twice.`;
  }
  const lengths = originals
    .map(({ file, slots }) => ({ file, old: file.source.stored.length, now: lengthKept(file, slots) }))
    .filter(({ old, now }) => old !== now)
    .map(({ file, old, now }) => `${label(file)} from ${grouped(old)} to ${grouped(now)}`);
  if (lengths.length > 0) yield `Changed lengths: ${examples(lengths, String)}.`;
}

function* tableChanges(outcome: Rebuilt): Generator<string> {
  const { survey, placement: { directory, files, totalInodes }, image } = outcome;
  const blocks = directory.slots.map((slot) => slot.block);
  if (survey.directory.blocks.length === 0) yield `Wrote a directory in ${numbered("block", blocks)}.`;
  else if (blocks.some((block) => isRewritten(outcome, block))) {
    yield "Rewrote the directory in our own layout.";
  }

  const indexed = [directory, ...files].filter((placed) => isRewritten(outcome, placed.indirect));
  if (indexed.length > 0) yield `Wrote the index of ${names(indexed)}, with -1 in unused entries.`;

  const inodes = range(0, totalInodes)
    .filter((inode) => differs(inodeBytes(image, inode), inodeBytes(survey.volume.bytes, inode)));
  if (inodes.length > 0) {
    yield `Rewrote ${numbered("inode", inodes)}, with count and flag 0, and -1 in unused pointers.`;
  }
}

export function listLosses(outcome: Rebuilt): string[] {
  return [...inodeLosses(outcome), ...blockLosses(outcome), ...diskLosses(outcome)];
}

function* inodeLosses({ placement: { files } }: Rebuilt): Generator<string> {
  const originals = files.filter(isOriginal).map(({ file }) => file);
  const unnamed = originals.filter(({ source }) => source.name === null);
  if (unnamed.length > 0) {
    const inodes = numbered("inode", unnamed.map(({ inode }) => inode));
    const texts = unnamed.flatMap(({ source }) => source.entry?.text || []);
    const reading = texts.length === 1 ? `, which read ${quote(texts[0])}` : "";
    yield `The ${unnamed.length === 1 ? "name" : "names"} of ${inodes}${reading}.`;
  }
  const garbled = files.filter(({ file }) => file.source?.isNoise);
  if (garbled.length > 0) yield `The contents of ${names(garbled)}: the inode was garbage.`;
  const abridged = files.filter(({ file }) => file.source?.isAbridged);
  if (abridged.length > 0) {
    yield `The ends of ${names(abridged)}, whose blocks all belong to other files too.`;
  }
  const ends = originals
    .filter(({ source }) => !source.isNoise && !source.isAbridged && isPossibleLength(source.stored.length))
    .map((file) => ({ file, unreached: file.source.stored.length - sizeOf(file.source) }))
    .filter(({ unreached }) => unreached > 0)
    .map(({ file, unreached }) => `the last ${grouped(unreached)} of ${label(file)}`);
  if (ends.length > 0) yield `Bytes that no block holds: ${examples(ends, String)}.`;
}

function* blockLosses({ survey, placement: { files } }: Rebuilt): Generator<string> {
  const { volume: { imageSize }, freeList, shared } = survey;
  const having = (test: (block: number) => boolean) => files.filter(({ file }) => file.blocks.some(test));
  // The image may end in the middle of a block.
  const torn = imageSize % BLOCK_SIZE > 0 ? blocksFor(imageSize) - 1 : NaN;
  const holed = having((block) => block === NO_BLOCK || block === torn);
  if (holed.length > 0) {
    yield `Missing blocks within ${names(holed)}; zeros stand in for them where there is room.`;
  }
  const squeezed = files.filter(({ file, slots }) => slots.length < file.blocks.length);
  if (squeezed.length > 0) {
    yield `Blocks of ${names(squeezed)} for which the disk has no room; the remaining ones have moved up.`;
  }
  const sharing = having((block) => shared.has(block));
  if (sharing.length > 0) {
    yield `Whatever ${names(sharing)} had in the shared blocks before the last write to them.`;
  }
  const free = new Set([...freeList.blocks, ...survey.formattedOver.flatMap((scan) => scan.blocks)]);
  const linked = having((block) => free.has(block));
  if (linked.length > 0) yield `The bytes of ${names(linked)} that free-list links have replaced.`;
}

function* diskLosses(outcome: Rebuilt): Generator<string> {
  const { survey, findings, placement } = outcome;
  const { volume, leaked, loose, debris, directory, listing, formattedOver, freeList } = survey;
  if (volume.isOverwritten) yield "Whatever was written to block 0 before the last write to it.";
  if (volume.isOverwritten && volume.hasFields) {
    yield `The ${FIELDS_SIZE} bytes of data that its fields replaced.`;
  }
  // An inode with an old length and no pointers is harmless, unless other findings show that 0 was followed.
  const atZero = namelessAtZero(survey);
  if (atZero.length > 0 && pointsAtZero(directory.stored)) {
    yield `The contents of ${numbered("inode", atZero)}, whose pointers are 0.`;
  }
  const erased = formattedOver.filter((scan) => scan.blocks.length === 0);
  if (erased.length > 0) yield `The contents of ${labels(erased)}, which the format erased.`;
  const noise = [directory, ...debris].filter((scan) => scan.isNoise);
  if (noise.length > 0) yield `Whatever ${labels(noise)} described before garbage replaced it.`;
  const cut = debris.filter((scan) => scan.isCut);
  if (cut.length > 0) yield `The contents of ${labels(cut)}, beyond the end of the image.`;
  if (directory.isCut || bytesFrom(volume, volume.firstData) < 0) {
    yield "Whatever names and inodes lay beyond the end of the image.";
  }
  const beyond = listing.entries.filter(({ inode, name }) => inode >= volume.totalInodes && name !== null);
  if (beyond.length > 0) yield `Names without an inode: ${some(beyond.map(({ name }) => quote(name!)), 3)}.`;
  const saved = new Set(placement.files.flatMap(({ file }) => file.blocks));
  // These are no leaks, and yet may hold data: the gap, and a block that has something else than a link.
  const strays = [...dataInGap(survey), ...freeList.fault?.kind === "range" ? freeList.blocks.slice(-1) : []]
    .filter((block) => isRewritten(outcome, block) || findings.some(({ blocks }) => blocks.includes(block)));
  const written = (volume.hasFields ? [...leaked, ...strays] : loose)
    .filter((block) => !saved.has(block) && !holdsOnlyLink(volume.bytes, block));
  if (written.length > 0) yield `The bytes in ${numbered("block", written)}, which no file points at.`;
  if (volume.imageSize > volume.bytes.length) {
    yield `The ${plural(volume.imageSize - volume.bytes.length, "byte")} behind the last block.`;
  }
}

/** Sentences, by inode. A file that is just as the disk has it is left out. */
export function doubtsAbout(survey: Survey, { files }: Placement): Map<number, string> {
  const free = new Set(survey.freeList.blocks);
  const doubts = files.map((placed) =>
    [placed.file.inode, [...doubtsOf(placed, survey, free)].join(" ")] as const
  );
  return new Map(doubts.filter(([, text]) => text !== ""));
}

function* doubtsOf({ file, slots }: Placed, survey: Survey, free: Set<number>): Generator<string> {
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
  if (source.foundBy) yield `No pointer leads to its bytes from ${DIRECT_REACH} on: they are fsck's guess.`;
  if (blocks.includes(0)) yield "That block 0 holds some of its bytes is fsck's guess.";
  if (blocks.includes(NO_BLOCK)) yield "Zeros stand in for the blocks that it lacks.";
  if (blocks.some((block) => survey.shared.has(block))) yield "Some of its blocks are claimed twice.";
  if (isFormattedOver(survey, file.inode) || blocks.some((block) => free.has(block))) {
    yield "Links of the free list have replaced some of its bytes.";
  }
}
