// The findings that account for all the harm around them: data was written over block 0, a format made a new free
// list and left the old inodes, or each inode that was saved wiped its neighbours.

import { getInt32, isZero } from "../base/bytes.ts";
import { blockOf } from "../disk/block_device.ts";
import { inodeBlock, NO_BLOCK } from "../fs/inode.ts";
import { grouped, hex, plural } from "../text/mod.ts";
import { LEAK } from "./explain_free_list.ts";
import { holdsHead } from "./free_list.ts";
import { inodeBytes, isPossibleLength, readInodes } from "./inode_table.ts";
import { SLASH } from "./listing.ts";
import { overwrittenTable } from "./lost_blocks.ts";
import { range, unique } from "./numbers.ts";
import { holdsOnlyLink, isIndex, islandsAmong, isUnwritten, linksToNext } from "./remains.ts";
import type { Finding } from "./report.ts";
import { dataInGap, needsIndex, scansOf, type Survey } from "./survey.ts";
import { holdsTestData, isTest6Block, runAt, TEST6_BYTE } from "./test5_data.ts";
import { isDataBlock } from "./volume.ts";
import { label, labels, numbered } from "./wording.ts";

const POINTERS_OF_ZERO = "Pointers start as 0, not -1, so write() takes block 0 for one that the file has. " +
  "Set them to -1 in the Inode constructor, and save every inode in format().";
const LIST_GIVES_ZERO = "The free list handed out block 0: freeList was never set, or a link of 0 was " +
  "followed. Let getFreeBlock() refuse any block before the first data block.";
const EITHER = "a pointer starts as 0 and not as -1, or the free list hands out block 0";

/** What follows when inodes are zeros: their blocks and the names are lost, and their pointers lead to block 0. */
const HARM_OF_WIPING = [LEAK, "no-directory", "orphans", "missing-blocks", "superblock-overwritten"];

export function superBlockOverwritten(survey: Survey): Finding {
  const { volume, loose, files } = survey;
  const table = overwrittenTable(scansOf(survey));
  const owner = files.find((file) => file.blocks.includes(0));
  const unindexed = files.filter((file) => needsIndex(file) && file.stored.indirect === 0);
  const behind = volume.hasFields ? ", behind fields that were saved again" : "";
  const stray = loose.filter((block) => block !== 0);
  return {
    kind: "superblock-overwritten",
    message: [
      "The superblock was overwritten.",
      `Block 0 holds ${contentsOf(survey)}${behind}.`,
      owner && `It is the one block that ${label(owner)} lacks.`,
      unindexed.length > 0 && `The indirect pointer of ${labels(unindexed)} is 0.`,
      table.length > 0 && `Data also covers the inodes in ${numbered("block", table)}.`,
      !volume.hasFields && whatIsLeft(survey),
    ].filter(Boolean).join(" "),
    cost: [
      volume.hasFields
        ? "Whatever a file writes to block 0 is spoiled by the next sync()."
        : "The Java ThreadOS would format this disk at boot, or misread it.",
      "Files that all write to block 0 keep only the last write.",
      stray.length > 0 && `No inode leads to the data in ${plural(stray.length, "other block")}.`,
    ].filter(Boolean).join(" "),
    guess: likelyMistake(survey),
    blocks: [0, ...table],
  };
}

function contentsOf({ volume: { bytes } }: Survey): string {
  const block = blockOf(bytes, 0);
  if (isZero(block)) return "zeros, as the end of the directory does";
  if (isTest6Block(block)) return `Test6's bytes of ${TEST6_BYTE}`;
  if (holdsTestData(block)) {
    const run = runAt(block, { step: 1 });
    return `${run > 1 && block[0] === 0 ? plural(run, "byte") : "bytes"} that count, as Test5's do`;
  }
  if (isFreedBlock(bytes)) return `a link of the free list, ${grouped(getInt32(block, 0))}`;
  if (getInt32(block, 0) === 1 && block.includes(SLASH)) return "the start of the directory";
  if (isIndex(bytes)) return "the entries of an index block";
  return `data that starts with ${Array.from(block.subarray(0, 4), (byte) => hex(byte)).join(" ")}`;
}

function isFreedBlock(bytes: Uint8Array): boolean {
  const link = getInt32(bytes, 0);
  return holdsOnlyLink(bytes, 0) && link > 1 && blockOf(bytes, link).length > 0;
}

function whatIsLeft({ files, volume }: Survey): string {
  const links =
    range(volume.firstData, volume.end).filter((block) => linksToNext(volume.bytes, block)).length;
  const left = [
    links > 0 && `${plural(links, "link")} of the free list`,
    files.length > 0 && `the ${files.length === 1 ? "inode" : "inodes"} of ${plural(files.length, "file")}`,
  ].filter(Boolean);
  return `${left.length > 0 ? `What is left is ${left.join(" and ")}` : "There is no free list"}, ` +
    `and fsck takes the disk to have ${plural(volume.totalInodes, "inode")}.`;
}

function likelyMistake(survey: Survey): string {
  const { volume, loose, files } = survey;
  const islands = islandsAmong(volume.bytes, loose);
  if (islands.length > 0) {
    return `Data lies alone among free blocks, as in ${numbered("block", islands.slice(-3))}, so rawwrite ` +
      `or a cache test ran on this disk. If only Test5 ran, ${EITHER}.`;
  }
  if (isFreedBlock(volume.bytes)) {
    return "Block 0 was freed, because a pointer that starts as 0 and not as -1 was taken for a block.";
  }
  const written = readInodes(volume).filter(({ length, direct }) =>
    length > 0 && isPossibleLength(length) &&
    direct.every((block) => block <= 0 || isDataBlock(volume, block))
  );
  const hasZeros = written.some(({ direct }) => direct.filter((block) => block === 0).length > 1);
  const hasLoneZero = written.some(({ direct }) => direct.includes(0) && direct.includes(NO_BLOCK));
  if (hasZeros && !hasLoneZero) return POINTERS_OF_ZERO;
  // A pointer that starts as 0 does so in every file, and the list hands block 0 to only some.
  const indirects = files.filter(needsIndex).map(({ stored }) => stored.indirect);
  const hasEverywhere = indirects.length > 0 && indirects.every((indirect) => indirect === 0);
  if (hasEverywhere && !hasLoneZero) return POINTERS_OF_ZERO;
  const hasOnce = hasLoneZero || indirects.includes(0) || files.some((file) => file.blocks.includes(0));
  // A list that starts at 0 hands out the blocks of the table next.
  if (hasOnce || overwrittenTable(scansOf(survey)).length > 1) return LIST_GIVES_ZERO;
  return `write() was given block 0: ${EITHER}.`;
}

export function reformatted({ volume, formattedOver: scans }: Survey): Finding {
  const files = scans.filter((scan) => scan.inode !== 0).map((scan) => scan.inode);
  const holders = [
    files.length < scans.length && "the directory",
    files.length > 0 && `${plural(files.length, "file")} (${numbered("inode", files)})`,
  ].filter(Boolean).join(" and ");
  const { stored, totalInodes } = volume;
  return {
    kind: "reformatted-over-files",
    message: `A format left the old inodes. The free list is new, ` +
      `but the inodes of ${holders} still point into it.` +
      (stored.totalInodes === totalInodes
        ? ""
        : ` The superblock's second field is now ${grouped(stored.totalInodes)}, and the table has ` +
          `${plural(totalInodes, "inode")}.`),
    cost:
      (scans.every((scan) => scan.blocks.length === 0)
        ? "None of their data survives."
        : "A link has replaced the start of each of their blocks.") +
      " A new file in such an inode would write to blocks that are still free.",
    guess: "format() rebuilds the free list, but does not clear every inode and save it with toDisk()." +
      (files.length < scans.length
        ? " The SuperBlock constructor also formats, at boot, if it does not accept block 0."
        : holdsHead(volume, scans)
        ? " A delete() that does not clear the inode can leave the same."
        : ""),
    blocks: unique(scans.map((scan) => inodeBlock(scan.inode))),
  };
}

/** If no block of the table holds more than one inode, puts that in the place of the findings that it explains. */
export function withWipedInodes(survey: Survey, findings: Finding[]): Finding[] {
  const { volume: { bytes, totalInodes, firstData, isOverwritten }, formattedOver, leaked } = survey;
  const others = findings.filter(({ kind }) => !HARM_OF_WIPING.includes(kind));
  // Unused inodes may be zeros on a sound disk too, so there must be harm.
  if (others.length === findings.length && dataInGap(survey).length === 0) return findings;
  const left = range(0, totalInodes).filter((n) => !isZero(inodeBytes(bytes, n)));
  const blocks = unique(left.map(inodeBlock));
  // Data that went over block 0 may have gone over the table too, so then each of its blocks must show the sign.
  const needed = Math.max(2, isOverwritten ? firstData - 1 : 0);
  if (blocks.length < needed || blocks.length < left.length || formattedOver.length > 0) return findings;
  const lost = [...dataInGap(survey), ...leaked].filter((block) => !isUnwritten(bytes, block));
  return [{
    kind: "inodes-wiped",
    message: `Inodes have wiped each other. Each of ${numbered("block", blocks)} holds exactly one, ` +
      `and zeros in place of the other 15. Only ${numbered("inode", left)} are left.`,
    cost: "A file whose inode is wiped loses its blocks, and its next write goes to block 0." +
      (isOverwritten ? " That has overwritten the superblock." : "") +
      (lost.length > 0 ? ` No inode leads to the data in ${numbered("block", lost)}.` : ""),
    guess: "toDisk() writes a fresh block without reading it first, which wipes the other 15 inodes. " +
      "Read the block, change the inode's 32 bytes, and write it back.",
    blocks: unique([...blocks, ...lost]),
  }, ...others];
}
