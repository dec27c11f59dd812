// Repair's account of itself: what it changed, and what it could not save.

import { BLOCK_SIZE, blocksFor } from "../disk/block_device.ts";
import { getInt32, isZero } from "../disk/bytes.ts";
import { NO_BLOCK } from "../fs/inode.ts";
import { grouped, plural, quote, some } from "../text.ts";
import { blockOf, inodeBytes, isPossibleLength } from "./inode_table.ts";
import type { Placed, Placement, Wanted } from "./placement.ts";
import { sizeOf } from "./pointers.ts";
import type { Finding } from "./report.ts";
import { lengthKept, type Rescued } from "./rescue.ts";
import type { Survey } from "./survey.ts";
import { FIELDS_SIZE, isGap } from "./volume.ts";
import { examples, label, labels, numbered } from "./wording.ts";

export interface Outcome {
  survey: Survey;
  findings: Finding[];
  placement: Placement<Rescued>;
  image: Uint8Array;
}

type Kept = Placed<Rescued>;

/** Empty only if the repaired image is the same as the original, byte for byte. */
export function listChanges(outcome: Outcome): string[] {
  return [...diskChanges(outcome), ...fileChanges(outcome), ...tableChanges(outcome)];
}

function differs(a: Uint8Array, b: Uint8Array): boolean {
  return a.length !== b.length || a.some((byte, i) => byte !== b[i]);
}

function isRewritten({ survey, image }: Outcome, block: number): boolean {
  return block !== NO_BLOCK && differs(blockOf(image, block), blockOf(survey.volume.bytes, block));
}

/** One line about all the files that pass `test`, if there are any. */
function about(files: Kept[], [test, say]: [(kept: Kept) => unknown, (found: Kept[]) => string]): string[] {
  const found = files.filter(test);
  return found.length > 0 ? [say(found)] : [];
}

function names(files: Placed<Wanted>[]): string {
  return labels(files.map(({ file }) => file));
}

function* diskChanges(outcome: Outcome): Generator<string> {
  const { survey: { volume, freeList }, placement: { free }, image } = outcome;
  if (image.length !== volume.imageSize) {
    yield `Resized the image from ${grouped(volume.imageSize)} to ${plural(image.length, "byte")}.`;
  }
  const fields = Object.entries(volume.stored)
    .map(([field, old], n) => ({ field, old, now: getInt32(image, 4 * n) }))
    .filter(({ old, now }) => old !== now)
    .map(({ field, old, now }) => `${field} from ${old} to ${now}`);
  if (fields.length > 0) yield `Changed the superblock: ${fields.join(", ")}.`;
  if (!isZero(blockOf(volume.bytes, 0).subarray(FIELDS_SIZE))) yield "Cleared the rest of block 0.";

  const rewritten = free.filter((block) => isRewritten(outcome, block));
  if (rewritten.length === 0) return;
  const listed = new Set(freeList.blocks);
  const gained = free.filter((block) => !listed.has(block) && !isGap(volume, block)).length;
  yield gained > 0 || freeList.fault || freeList.linkBits === 16
    ? `Rebuilt the free list${freeList.linkBits === 16 ? " with 32-bit links" : ""}: ${
      plural(free.length, "block")
    } are free.`
    : `Rewrote free ${numbered("block", rewritten)} as a link and zeros; the last link is ${
      getInt32(image, 0)
    }.`;
}

function fileChanges({ placement: { files } }: Outcome): string[] {
  const isOwn = ({ file }: Kept) => file.inode === file.source.inode;
  const newLength = ({ file, slots }: Kept) => lengthKept(file, slots);
  const rules: Parameters<typeof about>[1][] = [
    [
      (kept) => isOwn(kept) && kept.file.source.name === null,
      (found) => `Named ${plural(found.length, "file")}: ${some(found.map(({ file }) => file.name), 4)}.`,
    ],
    [
      (kept) => !isOwn(kept),
      (found) =>
        `Saved the blocks beyond a file's length: ${
          examples(found, ({ file }) => `those of ${label(file.source)} as ${file.name}`)
        }.`,
    ],
    [
      (kept) => isOwn(kept) && kept.file.source.foundBy === "index",
      (found) => `Gave ${names(found)} the leaked index block that fits (a guess: check the contents).`,
    ],
    [
      (kept) => isOwn(kept) && kept.file.source.foundBy === "position",
      (found) =>
        `Completed ${
          names(found)
        } from the leaked blocks right behind the direct ones, of which there were ` +
        "just enough (a guess: check the contents).",
    ],
    [
      ({ file, slots }) =>
        slots.some(({ n, block }) => file.blocks[n] !== NO_BLOCK && file.blocks[n] !== block),
      (found) => `Copied the shared blocks of ${names(found)}, so that no block is claimed twice.`,
    ],
    [
      (kept) => isOwn(kept) && newLength(kept) !== kept.file.source.stored.length,
      (found) =>
        `Changed lengths: ${
          examples(found, (kept) =>
            `${label(kept.file)} from ${grouped(kept.file.source.stored.length)} to ${
              grouped(newLength(kept))
            }`)
        }.`,
    ],
  ];
  return rules.flatMap((rule) => about(files, rule));
}

function* tableChanges(outcome: Outcome): Generator<string> {
  const { survey, placement: { directory, files, totalInodes }, image } = outcome;
  const blocks = directory.slots.map((slot) => slot.block);
  if (survey.directory.blocks.length === 0) yield `Wrote a directory in ${numbered("block", blocks)}.`;
  else if (blocks.some((block) => isRewritten(outcome, block))) {
    yield "Rewrote the directory in our own layout.";
  }

  const indexed = [directory, ...files].filter((placed) => isRewritten(outcome, placed.indirect));
  if (indexed.length > 0) yield `Wrote the index of ${names(indexed)}, with -1 in unused entries.`;

  const inodes = Array.from({ length: totalInodes }, (_, inode) => inode)
    .filter((inode) => differs(inodeBytes(image, inode), inodeBytes(survey.volume.bytes, inode)));
  if (inodes.length > 0) {
    yield `Rewrote ${numbered("inode", inodes)}, with count and flag 0, and -1 in unused pointers.`;
  }
}

export function listLosses(outcome: Outcome): string[] {
  return [...fileLosses(outcome), ...diskLosses(outcome)];
}

function fileLosses({ survey: { volume, freeList, shared }, placement: { files } }: Outcome): string[] {
  const free = new Set(freeList.blocks);
  const unreached = ({ file: { source, inode } }: Kept) =>
    inode === source.inode && !source.isNoise && isPossibleLength(source.stored.length)
      ? source.stored.length - sizeOf(source)
      : 0;
  // The image may end in the middle of a block.
  const torn = volume.imageSize % BLOCK_SIZE > 0 ? blocksFor(volume.imageSize) - 1 : NaN;
  const rules: Parameters<typeof about>[1][] = [
    [({ file }) => file.inode === file.source.inode && file.source.name === null, (found) => {
      const texts = found.flatMap(({ file }) =>
        file.source.entry?.text ? [quote(file.source.entry.text)] : []
      );
      return `The ${found.length === 1 ? "name" : "names"} of ${
        numbered("inode", found.map(({ file }) => file.inode))
      }` +
        (texts.length === 1 ? `, which read ${texts[0]}.` : ".");
    }],
    [({ file }) => file.source.isNoise, (found) => `The contents of ${names(found)}: the inode was garbage.`],
    [
      (kept) => unreached(kept) > 0,
      (found) =>
        `Bytes that no block holds: ${
          examples(found, (kept) => `the last ${grouped(unreached(kept))} of ${label(kept.file)}`)
        }.`,
    ],
    [
      ({ file }) => file.blocks.includes(NO_BLOCK) || file.blocks.includes(torn),
      (found) => `Missing blocks within ${names(found)}; zeros stand in for them where there is room.`,
    ],
    [
      ({ file, slots }) => slots.length < file.blocks.length,
      (found) =>
        `Blocks of ${names(found)} for which the disk has no room; the remaining ones have moved up.`,
    ],
    [
      ({ file }) => file.blocks.some((block) => shared.has(block)),
      (found) => `Whatever ${names(found)} had in the shared blocks before the last write to them.`,
    ],
    [
      ({ file }) => file.blocks.some((block) => free.has(block)),
      (found) => `The bytes of ${names(found)} that free-list links have replaced.`,
    ],
  ];
  return rules.flatMap((rule) => about(files, rule));
}

function* diskLosses({ survey: { volume, leaked, debris, directory, listing } }: Outcome): Generator<string> {
  const noise = [directory, ...debris].filter((scan) => scan.isNoise);
  if (noise.length > 0) yield `Whatever ${labels(noise)} described before garbage replaced it.`;
  const cut = debris.filter((scan) => scan.isCut);
  if (cut.length > 0) yield `The contents of ${labels(cut)}, beyond the end of the image.`;
  const beyond = listing.entries.filter(({ inode, name }) => inode >= volume.totalInodes && name !== null);
  if (beyond.length > 0) yield `Names without an inode: ${some(beyond.map(({ name }) => quote(name!)), 3)}.`;
  const written = leaked.filter((block) => !isZero(blockOf(volume.bytes, block).subarray(4)));
  if (written.length > 0) yield `The bytes in ${numbered("block", written)}, which no file points at.`;
  if (volume.imageSize > volume.bytes.length) {
    yield `The ${plural(volume.imageSize - volume.bytes.length, "byte")} behind the last block.`;
  }
}
