// Findings about inodes and their blocks. Each kind is one finding, however many files it touches.

import { blocksFor } from "../disk/block_device.ts";
import { DIRECT_POINTERS, inodeBlock, MAX_FILE_SIZE, NO_BLOCK } from "../fs/inode.ts";
import { grouped, plural } from "../text/mod.ts";
import { isBlank, isPossibleLength, pointsAtZero } from "./inode_table.ts";
import { missingTail } from "./lost_blocks.ts";
import { unique } from "./numbers.ts";
import { blocksHeld, type Scan } from "./pointers.ts";
import type { Finding } from "./report.ts";
import { isFormattedOver, needsIndex, type ScannedFile, type Survey } from "./survey.ts";
import { capital, DIRECT_REACH, examples, label, labels, numbered } from "./wording.ts";

export function* explainFiles(survey: Survey): Generator<Finding> {
  // The findings on a format and on an overwritten superblock tell of all that follows from those.
  const { volume: { isOverwritten, hasFields }, formattedOver } = survey;
  const everyFile = [survey.directory, ...survey.files];
  const files = everyFile.filter((file) => !isFormattedOver(survey, file.inode));
  const debris = survey.debris.filter((scan) => formattedOver.length === 0 || scan.isNoise);
  const scans = [...files, ...debris];
  const ifAny = <T>(all: T[], test: (each: T) => boolean, explain: (found: T[], survey: Survey) => Finding) =>
    all.some(test) ? [explain(all.filter(test), survey)] : [];
  const wentToZero = ({ stored }: Scan) => isOverwritten && pointsAtZero(stored);
  const hasIndexAtZero = ({ stored }: Scan) => isOverwritten && stored.indirect === 0;
  yield* ifAny(scans, (scan) => scan.isNoise && hasFields, noise);
  yield* ifAny(scans, (scan) => scan.wild.length > 0, wildPointers);
  yield* ifAny(files, (file) => lacksIndex(file) && !hasIndexAtZero(file), missingIndex);
  yield* ifAny(files, (file) => file.hasDirtyIndex, dirtyIndex);
  yield* ifAny(files, (file) => !file.isNoise && !isPossibleLength(file.stored.length), impossibleLength);
  yield* ifAny(files, (file) => lacksBlocks(file) && !wentToZero(file), tooFewBlocks);
  yield* ifAny(files, hasSurplus, tooManyBlocks);
  yield* ifAny(debris, (scan) => !scan.isNoise && scan.wild.length === 0 && !scan.isCut, leftovers);
  if (survey.shared.size > 0) yield sharedBlocks(survey, everyFile);
}

function lacksIndex(file: ScannedFile): boolean {
  const isUnexplained = !file.isCut && file.wild.length === 0 && !file.hasDirtyIndex;
  return isUnexplained && (file.foundBy !== undefined || missingTail(file) > 0);
}

function lacksBlocks(file: ScannedFile): boolean {
  const { stored: { length }, blocks } = file;
  const hasOtherCause = file.isNoise || file.isCut || file.isAbridged || file.wild.length > 0 ||
    file.hasDirtyIndex || lacksIndex(file);
  if (hasOtherCause) return false;
  return isPossibleLength(length) && (blocks.length < blocksFor(length) || blocks.includes(NO_BLOCK));
}

function hasSurplus(file: ScannedFile): boolean {
  const hasNoLength = file.stored.length === 0 && file.blocks.length > 0;
  return file.surplus.length > 0 || hasNoLength || (file.indirect !== NO_BLOCK && !needsIndex(file));
}

function inodeBlocks(scans: Scan[]): number[] {
  return unique(scans.map((scan) => inodeBlock(scan.inode)));
}

function noise(scans: Scan[]): Finding {
  const [{ inode, stored }] = scans;
  return {
    kind: "garbage-inodes",
    message:
      `The inode table holds garbage. In ${labels(scans)} the fields make no sense: inode ${inode} has ` +
      `length ${grouped(stored.length)} and pointers ${stored.direct.slice(0, 3).join(", ")}.`,
    cost: "Whatever files these inodes described are lost, and a new file would inherit wild pointers.",
    guess: "format() did not write every inode, or data was written over the table.",
    blocks: inodeBlocks(scans),
  };
}

function wildPointers(scans: Scan[], { volume }: Survey): Finding {
  const describe = (scan: Scan) => `${scan.wild[0].field} of ${label(scan)} is ${scan.wild[0].value}`;
  const indexes = scans.filter((scan) => scan.wild.some(({ field }) => field.startsWith("index")));
  return {
    kind: "bad-pointer",
    message: `Pointers are out of range. Data blocks are ${volume.firstData} to ${volume.totalBlocks - 1}, ` +
      `but ${examples(scans, describe)}.`,
    cost: "The bytes behind these pointers cannot be reached through them. The rest of each file can.",
    guess:
      "A block number was used without a check for the end of the free list, or stored at the wrong offset.",
    blocks: unique([...inodeBlocks(scans), ...indexes.map((scan) => scan.indirect)]),
  };
}

function missingIndex(files: ScannedFile[], survey: Survey): Finding {
  const unindexed = files.filter((file) => file.foundBy === "position-without-index");
  return 2 * unindexed.length > files.length ? indexNeverTaken(files, survey) : indexLost(files);
}

function indexNeverTaken(files: ScannedFile[], { retaken }: Survey): Finding {
  const found = files.filter((file) => file.foundBy);
  const tailOf = (file: ScannedFile) => file.blocks.slice(DIRECT_POINTERS);
  const [first] = found;
  const { length, indirect } = first.stored;
  const others = files.filter((file) => file !== first);
  return {
    kind: "missing-index",
    message: `Large files never got an index block. ${capital(label(first))} has ${plural(length, "byte")} ` +
      `and its indirect pointer is ${indirect}. Its end is in ${numbered("block", tailOf(first))}, ` +
      "which nothing points at" +
      (others.length > 0 ? `; the same goes for ${labels(others)}.` : ".") +
      (retaken.length > 0 ? ` A later write to such an end went to ${numbered("block", retaken)}.` : ""),
    cost: `Only the first ${DIRECT_REACH} bytes of each can be reached. The rest is ` +
      `there, and repair gives ${plural(found.length, "file")} an index for it.`,
    guess: "Past the direct blocks, write() takes a data block but no index block to enter it in. Take an " +
      "index block first, fill it with -1, and store its number in indirect.",
    blocks: unique([...inodeBlocks(files), ...found.flatMap(tailOf), ...retaken]),
  };
}

function indexLost(files: ScannedFile[]): Finding {
  const [first] = files;
  const { length, indirect } = first.stored;
  const found = files.filter((file) => file.foundBy);
  const tails = found.flatMap((file) => blocksHeld(file).slice(DIRECT_POINTERS));
  const remedy = ` For ${plural(found.length, "file")}, leaked blocks fit the rest, and repair uses them.`;
  return {
    kind: "missing-index",
    message:
      `Large files have lost their index. ${capital(label(first))} has ${plural(length, "byte")}, but ` +
      (isBlank(indirect) ? `its indirect pointer is ${indirect}` : `its index block, ${indirect}, is empty`) +
      (files.length > 1 ? `; the same goes for ${labels(files.slice(1))}.` : "."),
    cost: `Only the first ${DIRECT_REACH} bytes of each can be reached.${found.length > 0 ? remedy : ""}`,
    guess: indirect === 0
      ? "indirect starts as 0, or toDisk() does not store it, so the test for -1 never sets an index block up."
      : "The index block or the inode was not saved after the file grew past its direct blocks.",
    blocks: unique([...inodeBlocks(files), ...tails]),
  };
}

function dirtyIndex(files: ScannedFile[]): Finding {
  const blocks = unique(files.map((file) => file.stored.indirect));
  return {
    kind: "bad-index",
    message: "Index blocks hold other bytes than pointers. " +
      `See ${numbered("block", blocks)}, of ${labels(files)}.`,
    cost: "Only the pointers before the first bad entry can be followed.",
    guess: "A new index block was not filled with -1, or file data was written into it.",
    blocks,
  };
}

function lengthAndBlocks(file: ScannedFile): string {
  const held = file.blocks.filter((block) => block !== NO_BLOCK).length + file.surplus.length;
  const index = file.indirect !== NO_BLOCK && !needsIndex(file) ? " and an index block" : "";
  return `${label(file)} has length ${grouped(file.stored.length)} and ${plural(held, "block")}${index}`;
}

function impossibleLength(files: ScannedFile[]): Finding {
  return {
    kind: "bad-length",
    message: `Lengths are impossible. A file has 0 to ${grouped(MAX_FILE_SIZE)} bytes, ` +
      `but ${examples(files, lengthAndBlocks)}.`,
    cost: "The data is there, but not where in its last block it ends.",
    guess: "The length starts as -1, or toDisk() stores the fields at the wrong offsets.",
    blocks: inodeBlocks(files),
  };
}

function tooFewBlocks(files: ScannedFile[]): Finding {
  const missing = ({ stored, blocks }: ScannedFile) =>
    Math.max(0, blocksFor(stored.length) - blocks.filter((block) => block !== NO_BLOCK).length);
  const total = files.reduce((sum, file) => sum + missing(file), 0);
  return {
    kind: "missing-blocks",
    message: `Files have fewer blocks than their lengths need. ${capital(examples(files, lengthAndBlocks))}.`,
    cost: `The bytes that belong in ${plural(total, "missing block")} cannot be read.`,
    guess: files.some((file) => pointsAtZero(file.stored))
      ? "Pointers start as 0, not -1, so write() took no block and wrote to block 0."
      : "write() adds to the length when it overwrites, or mode w frees the blocks and keeps the length.",
    blocks: inodeBlocks(files),
  };
}

function tooManyBlocks(files: ScannedFile[]): Finding {
  return {
    kind: "extra-blocks",
    message: `Files point at blocks beyond their lengths. ${capital(examples(files, lengthAndBlocks))}.`,
    cost: "Whatever those blocks hold cannot be read, and deleting the file would not free them.",
    guess: "The length was not saved after a write, or mode w resets it and keeps the pointers.",
    blocks: unique([...inodeBlocks(files), ...files.flatMap((file) => file.surplus)]),
  };
}

function leftovers(scans: Scan[]): Finding {
  return {
    kind: "stale-inode",
    message: `Deleted files have left pointers behind. No name leads to ${labels(scans)}, and the blocks ` +
      "named there are free or belong to other files.",
    cost: "Nothing is lost, but a new file in such an inode would write to blocks that are not its own.",
    guess: "delete() frees the blocks, but does not clear the inode and save it.",
    blocks: inodeBlocks(scans),
  };
}

function sharedBlocks({ shared, owners }: Survey, files: ScannedFile[]): Finding {
  const describe = ([block, inode]: [number, number]) => {
    const [first, second] = [owners[block], inode].map((n) => label(files.find((file) => file.inode === n)!));
    return `block ${block} is ${first === second ? `twice in ${first}` : `in ${first} and ${second}`}`;
  };
  const abridged = files.filter((file) => file.isAbridged);
  return {
    kind: "shared-blocks",
    message: `Blocks are claimed twice. ${capital(examples([...shared], describe))}.`,
    cost: "Each holds only what was written last, so one claimant has the wrong bytes." +
      (abridged.length > 0
        ? ` There are so many that fsck left out the shared ends of ${plural(abridged.length, "file")}.`
        : ""),
    guess: "A block was freed while still in use, or handed out twice from an out-of-date free list.",
    blocks: unique([...shared.keys()]),
  };
}
