// Findings about the directory: names that are missing, unreadable, illegal or repeated.

import { DIRECTORY_ENTRY_SIZE } from "../fs/directory.ts";
import { inodeBlock, NO_BLOCK } from "../fs/inode.ts";
import { MAX_NAME_BYTES } from "../fs/names.ts";
import { grouped, plural, quote, some } from "../text/mod.ts";
import { pointsAtZero } from "./inode_table.ts";
import { isExact, type NameEntry, OVERLAPPING } from "./listing.ts";
import { holesOf } from "./lost_blocks.ts";
import { unique } from "./numbers.ts";
import { blocksHeld, sizeOf } from "./pointers.ts";
import type { Finding } from "./report.ts";
import { isDeleted, isFormattedOver, type ScannedFile, type Survey } from "./survey.ts";
import { capital, examples, labels } from "./wording.ts";

const RENAMED = "That harms no contents; repair calls each such file lost-N, after its inode.";

export function* explainNames(survey: Survey): Generator<Finding> {
  const { directory, listing, files } = survey;
  // What has destroyed the directory has a finding of its own.
  const isOverwritten = survey.volume.isOverwritten && (directory.isNoise || holesOf(directory).length > 0);
  if (isOverwritten || directory.isCut || isFormattedOver(survey, 0)) return;
  if (directory.blocks.length === 0 && pointsAtZero(directory.stored)) return;
  const orphans = files.filter((file) =>
    !file.entry && !isDeleted(file) && !isFormattedOver(survey, file.inode)
  );
  if (directory.blocks.length === 0 && directory.surplus.length === 0) {
    if (orphans.length > 0) yield noDirectory(survey);
    return;
  }
  const blocks = blocksHeld(directory);
  // A directory whose length and blocks disagree has a finding already, and odd names follow from it.
  const isWhole = sizeOf(directory) === directory.stored.length && !directory.blocks.includes(NO_BLOCK) &&
    directory.surplus.length === 0;
  if (listing.style.spacing === OVERLAPPING) yield { ...overwrittenNames(listing.entries), blocks };
  else if (isWhole) yield* [...flawedEntries(survey)].map((finding) => ({ ...finding, blocks }));
  if (orphans.length > 0) yield unnamed(orphans);
}

function noDirectory({ files, directory }: Survey): Finding {
  const state = directory.stored.length === 0 ? "is empty" : "has no block";
  return {
    kind: "no-directory",
    message: `The disk has files and no directory. Inode 0 ${state}, but there is data in ${labels(files)}.`,
    cost: `${plural(files.length, "name")} ${files.length === 1 ? "is" : "are"} lost. ${RENAMED}`,
    guess: 'The file system\'s sync(), which writes the directory to "/", never ran.',
    blocks: [inodeBlock(0)],
  };
}

function unnamed(files: ScannedFile[]): Finding {
  return {
    kind: "orphans",
    message: `Files have data and no name. The directory has no entry for ${labels(files)}.`,
    cost: RENAMED,
    guess: "delete() removed the name and did not free the blocks, or the directory was not saved.",
    blocks: unique(files.flatMap((file) => [inodeBlock(file.inode), ...blocksHeld(file)])),
  };
}

function overwrittenNames(entries: NameEntry[]): Omit<Finding, "blocks"> {
  const starts = entries.map((entry) => quote(entry.text.slice(0, OVERLAPPING)));
  return {
    kind: "names-overwritten",
    message:
      `The names have overwritten each other. They are ${OVERLAPPING} bytes apart, not ${MAX_NAME_BYTES}` +
      (starts.length > 0 ? `, which leaves only their starts: ${some(starts, 4)}.` : "."),
    cost: `The names cannot be trusted. ${RENAMED}`,
    guess: `The second loop of directory2bytes() advances by ${OVERLAPPING}, like the first.`,
  };
}

function* flawedEntries({ volume, directory, listing, files }: Survey): Generator<Omit<Finding, "blocks">> {
  const { style, entries, hasRoot } = listing;
  const { length } = directory.stored;
  const expected = volume.totalInodes * DIRECTORY_ENTRY_SIZE;
  const isOurLayout = style.spacing === MAX_NAME_BYTES;
  // With a wrong count in the superblock, a directory that agrees with it is the same mistake.
  const isExplained = volume.recount !== undefined && style.entries === volume.stored.totalInodes;
  if (!isExplained && (style.entries !== volume.totalInodes || (isOurLayout && length !== expected))) {
    yield {
      kind: "directory-size",
      message: `The directory has the wrong size. It has ${plural(length, "byte")}` +
        (style.entries === volume.totalInodes ? "" : `, laid out for ${plural(style.entries, "inode")}`) +
        `. The disk has ${plural(volume.totalInodes, "inode")}, which take ${grouped(expected)}.`,
      cost: "A program that trusts the superblock may look for the names in the wrong place.",
      guess: 'format() kept the old Directory, or sync() appended to the old contents of "/".',
    };
  }
  if (!hasRoot) {
    yield {
      kind: "bad-root",
      message: 'The directory does not name itself. Entry 0 should be "/", with length 1.',
      cost: 'The Java ThreadOS cannot open "/" to save the directory.',
      guess: "The Directory was saved without its first entry, or its first block was overwritten.",
    };
  }

  const byInode = new Map(files.map((file) => [file.inode, file]));
  const isFile = (entry: NameEntry) => byInode.get(entry.inode)?.entry === entry;
  const describe = ({ inode, length, text }: NameEntry) =>
    `entry ${inode} has length ${grouped(length)} and ${text ? `reads ${quote(text)}` : "no text"}`;
  const bad = entries.filter((entry) => entry.name === null || !isFile(entry));
  if (bad.length > 0) {
    yield {
      kind: "bad-name",
      message: `Names are unreadable or illegal. ${capital(examples(bad, describe))}.`,
      cost: bad.some(isFile) ? RENAMED : "These entries lead to no data; repair clears them.",
      guess: "A name and its length were not changed together, or open() accepts any name.",
    };
  }
  const miscounted = entries.filter((entry) => entry.name !== null && isFile(entry) && !isExact(entry));
  if (miscounted.length > 0) {
    yield {
      kind: "name-length",
      message: `Names and their lengths disagree. ${capital(examples(miscounted, describe))}.`,
      cost: "The files cannot be opened by these names. Repair keeps the names and corrects the lengths.",
      guess: "The length counts bytes, not characters, or was not saved with the name.",
    };
  }
  const repeats = files.filter((file) => file.name === null && file.entry?.name);
  if (repeats.length > 0) {
    const repeat = ({ inode, entry }: ScannedFile) => {
      const first = files.find((file) => file.name === entry!.name)!;
      return `inodes ${first.inode} and ${inode} are both ${quote(first.name!)}`;
    };
    yield {
      kind: "duplicate-name",
      message: `Names are repeated. ${capital(examples(repeats, repeat))}.`,
      cost: `Only the first file of each name can be opened. ${RENAMED}`,
      guess:
        "namei() missed a name that was there (== in place of equals()?), so open() made the file again.",
    };
  }
}
