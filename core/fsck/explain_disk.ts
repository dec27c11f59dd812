// Findings about the disk as a whole: its size, its superblock and its dialect.

import { getInt32 } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf } from "../disk/block_device.ts";
import { firstDataBlock, INODES_PER_BLOCK } from "../fs/inode.ts";
import { MAX_NAME_BYTES } from "../fs/names.ts";
import { FIELDS_SIZE } from "../fs/super_block.ts";
import { grouped, plural } from "../text/mod.ts";
import { OVERLAPPING } from "./listing.ts";
import { range } from "./numbers.ts";
import { blocksHeld } from "./pointers.ts";
import type { Finding } from "./report.ts";
import { scansOf, type Survey } from "./survey.ts";
import { isCutShort } from "./volume.ts";
import { labels, numbered } from "./wording.ts";

const CONVERSION = "Nothing is lost, but the disk must be converted to be written.";

export function* explainDisk(survey: Survey): Generator<Finding> {
  yield* imageSize(survey);
  if (!survey.volume.isOverwritten) yield* superBlock(survey);
  // After a format that left the old inodes, the table is no witness against the new superblock.
  if (survey.formattedOver.length === 0) yield* inodeCount(survey);
  yield* dialects(survey);
}

function* imageSize(survey: Survey): Generator<Finding> {
  const { volume, directory, files } = survey;
  const { imageSize, totalBlocks, bytes } = volume;
  const sizes = `It has ${plural(imageSize, "byte")}, ` +
    `and ${plural(totalBlocks, "block")} take ${grouped(bytes.length)}.`;
  if (isCutShort(volume)) {
    const cut = scansOf(survey).filter((scan) => scan.isCut && scan !== directory);
    const parts = [...directory.isCut ? ["the directory"] : [], ...cut.length > 0 ? [labels(cut)] : []];
    const unnamed = directory.isCut ? files.filter((file) => file.name === null).length : 0;
    yield {
      kind: "image-short",
      message: `The image is cut short. ${sizes}`,
      cost: `Everything from block ${Math.floor(imageSize / BLOCK_SIZE)} on is missing` +
        (parts.length > 0 ? `, with data of ${parts.join(" and of ")}.` : ".") +
        (unnamed > 0 ? ` That leaves ${plural(unnamed, "file")} without a name.` : ""),
      guess: "The copy was interrupted, or ThreadOS was stopped while it saved DISK.",
      blocks: [],
    };
  } else if (imageSize > bytes.length) {
    yield {
      kind: "image-long",
      message: `The image is longer than its disk. ${sizes}`,
      cost: `The last ${plural(imageSize - bytes.length, "byte")} belong to no block.`,
      guess: "Something was appended to DISK, or a tool copied it as text and changed its line ends.",
      blocks: [],
    };
  }
}

function* superBlock({ volume }: Survey): Generator<Finding> {
  const { stored, totalBlocks, totalInodes, bytes } = volume;
  if (stored.totalBlocks !== totalBlocks || volume.recount === "impossible") {
    const isBlank = Object.values(stored).every((field) => field === 0);
    yield {
      kind: "bad-superblock",
      message: (isBlank ? "The superblock is blank. " : "The superblock is impossible. ") +
        `It says ${plural(stored.totalBlocks, "block")} and ${plural(stored.totalInodes, "inode")}; ` +
        `the image is laid out for ${grouped(totalBlocks)} and ${grouped(totalInodes)}.`,
      cost: "The Java ThreadOS would format this disk at boot, or misread it.",
      guess: isBlank
        ? "format() did not get as far as writing block 0."
        : "The fields were stored at the wrong offsets, or with the wrong size.",
      blocks: [0],
    };
    return;
  }
  const last = blockOf(bytes, 0).findLastIndex((byte) => byte !== 0);
  if (last < FIELDS_SIZE) return;
  const isField = last < 2 * FIELDS_SIZE;
  yield {
    kind: "superblock-extra",
    message: "Block 0 holds more than its three fields. " +
      (last < FIELDS_SIZE + 4
        ? `A fourth says ${grouped(getInt32(bytes, FIELDS_SIZE))}.`
        : `It has other bytes than 0 up to offset ${last}.`),
    cost: "No file is affected; repair drops the extra bytes.",
    guess: isField
      ? "The program keeps a field of its own there, such as a count of free blocks."
      : "sync() reused a buffer, or data went to block 0 through a pointer of 0.",
    blocks: [0],
  };
}

function* inodeCount({ volume }: Survey): Generator<Finding> {
  const { stored, totalInodes, firstData, recount } = volume;
  const says = `The superblock says ${plural(stored.totalInodes, "inode")}`;
  if (recount === "counts-blocks") {
    yield {
      kind: "counts-inode-blocks",
      message: "Dialect: the superblock counts inode blocks, not inodes. " +
        `Its second field is ${stored.totalInodes}, and there are ${plural(totalInodes, "inode")}.`,
      cost: CONVERSION,
      guess: "The field's name, inodeBlocks, was taken at its word.",
      blocks: [0],
    };
  } else if (recount === "overlap") {
    const blocks = range(firstData, firstDataBlock(stored.totalInodes));
    yield {
      kind: "inodes-overlap-data",
      message: `The inode table overlaps the data. ${says}, but the disk is laid out for ${totalInodes}, ` +
        `so the data in ${numbered("block", blocks)} would be read as inodes.`,
      cost: `Saving any inode from ${totalInodes} on would overwrite data.`,
      guess: stored.totalInodes % INODES_PER_BLOCK === 0
        ? "format(n) laid the disk out for n inodes, but left the old number in the superblock."
        : "format() rounded the number of inode blocks down, not up.",
      blocks: [0, ...blocks],
    };
  } else if (recount === "too-few") {
    yield {
      kind: "inode-count",
      message: `The superblock counts too few inodes. ${says}, but the disk is laid out for ${totalInodes}.`,
      cost: `A program that believes it cannot see the files from inode ${stored.totalInodes} on.`,
      guess: "format(n) left the old number of inodes in the superblock.",
      blocks: [0],
    };
  }
}

function* dialects({ volume, freeList, listing, directory }: Survey): Generator<Finding> {
  if (freeList.linkBits === 16) {
    const first = freeList.blocks[0] ?? freeList.rest[0];
    yield {
      kind: "short-links",
      message: `Dialect: the free list has 16-bit links. Block ${first} starts with a short, not an int.`,
      cost: CONVERSION,
      guess: "The links are written with short2bytes, not int2bytes.",
      blocks: [first],
    };
  }
  // Part of a directory may fit any layout.
  if (directory.isCut) return;
  const { encoding, spacing, entries } = listing.style;
  const dialect = (kind: string, message: string, guess: string): Finding => (
    { kind, message: `Dialect: ${message}`, cost: CONVERSION, guess, blocks: blocksHeld(directory) }
  );
  if (encoding !== "utf-8") {
    const first = encoding === "utf-16be" ? "high" : "low";
    yield dialect(
      "utf16-names",
      `names are in UTF-16. Each character takes two bytes, the ${first} one first.`,
      "directory2bytes() stores each char as a short, not the bytes of getBytes().",
    );
  }
  if (spacing === "packed") {
    yield dialect(
      "packed-names",
      `names are packed. They follow each other from byte ${4 * entries} of the directory, with no padding.`,
      `directory2bytes() advances by each name's length, not by ${MAX_NAME_BYTES}.`,
    );
  } else if (spacing === "interleaved") {
    yield dialect(
      "interleaved-names",
      "each name follows its own length. The directory should hold all the lengths first.",
      `directory2bytes() has one loop over the ${plural(volume.totalInodes, "inode")}, not two.`,
    );
  } else if (spacing !== MAX_NAME_BYTES && spacing !== OVERLAPPING) {
    yield dialect(
      "narrow-names",
      `names are ${spacing} bytes apart. Each should have ${MAX_NAME_BYTES}.`,
      "directory2bytes() advances by maxChars, not by maxChars * 2.",
    );
  }
}
