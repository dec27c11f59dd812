// Reads a whole disk once: its inodes, its names, its free list and who holds each block.
// It only gathers facts. The explain files turn them into findings, and repair builds a new disk from them.

import type { Work } from "../base/work.ts";
import { blocksFor } from "../disk/block_device.ts";
import { DELETED_FLAG, DIRECT_POINTERS, INODES_PER_BLOCK, NO_BLOCK } from "../fs/inode.ts";
import { MAX_NAME_CHARS } from "../fs/names.ts";
import { dropErased, formattedOver, type FreeList, readFreeList, strandedBlocks } from "./free_list.ts";
import { hasPointers, inodesIn, pointsAtZero, readInodes } from "./inode_table.ts";
import { isExact, type Listing, type NameEntry, OVERLAPPING, readListing } from "./listing.ts";
import { findLooseBlocks, findLostTails, leakedBehind, returnBlockZero } from "./lost_blocks.ts";
import { blocksHeld, readBlocks, type Scan, scanInode, sizeOf } from "./pointers.ts";
import { isUnwritten } from "./remains.ts";
import { isGap, type Volume } from "./volume.ts";

export const NOBODY = -1;

/**
 * A sound disk claims each block once. Past this average, an index is followed only as far as it lists new
 * blocks. Otherwise 2,136 inodes that share one index would cost as much as a disk of 290 MB.
 */
const CLAIMS_PER_BLOCK = 8;

export interface ScannedFile extends Scan {
  /** Its entry in the directory, if it has one. */
  entry?: NameEntry;
  /** Null if it has no entry, or the entry's name cannot be used. */
  name: string | null;
  /** Those of its surplus blocks that are neither free nor another file's. */
  tail: number[];
}

export interface Survey {
  volume: Volume;
  directory: ScannedFile;
  listing: Listing;
  /** In the order of their inodes, without the directory. */
  files: ScannedFile[];
  /** Inodes that point at blocks and are no file: noise, and what is left of deleted files. */
  debris: Scan[];
  freeList: FreeList;
  /** The inode that holds each block, or NOBODY. */
  owners: Int16Array;
  /** The blocks that are claimed again, each with the inode of the second claim. */
  shared: Map<number, number>;
  /** Blocks that are not in a file, not in any piece of the free list, and not the gap after the inodes. */
  leaked: number[];
  /** Those of them that follow a tail without an index. A later write to that tail took them. */
  retaken: number[];
  /** Where the superblock was overwritten: the blocks with data that no inode leads to. */
  loose: number[];
  /** The inodes that a format has left behind. They have only the blocks of which something is left. */
  formattedOver: Scan[];
}

export function* surveyDisk(volume: Volume): Work<Survey> {
  const scans = new Map<number, Scan>();
  const used = new Uint8Array(volume.totalBlocks);
  const indexes = new Set<number>();
  const repeats = { indexes, has: (block: number) => used[block] !== 0 || block >= volume.end };
  let claims = 0;
  for (let inode = 0; inode < volume.totalInodes; inode++) {
    if (!hasPointers(volume.bytes, inode)) continue;
    const scan = scanInode(volume, inode, claims > CLAIMS_PER_BLOCK * volume.end ? repeats : undefined);
    claims += scan.blocks.length + scan.surplus.length;
    scans.set(inode, scan);
    markUsed(scan, used);
    indexes.add(scan.indirect);
    if (scans.size % INODES_PER_BLOCK === 0) yield;
  }
  let freeList = readFreeList(volume, used);
  // A whole list that keeps clear of the files lies over none, whatever bytes they hold.
  const keepsClear = volume.hasFields && !freeList.fault && !freeList.blocks.some((block) => used[block]);
  const leftBehind = keepsClear ? [] : formattedOver(volume, [...scans.values()]);
  if (leftBehind.length > 0) {
    for (const scan of leftBehind) dropErased(volume, scan);
    used.fill(0);
    for (const scan of scans.values()) if (!leftBehind.includes(scan)) markUsed(scan, used);
    freeList = readFreeList(volume, used);
  }
  const free = new Uint8Array(volume.totalBlocks);
  for (const block of freeList.blocks) free[block] = 1;
  for (const block of leftBehind.flatMap(blocksHeld)) free[block] = 0;

  const scanOf = (inode: number) =>
    inode < volume.totalInodes ? scans.get(inode) ?? scanInode(volume, inode) : undefined;
  const directory = Object.assign(scanOf(0)!, { name: "/", tail: [] });
  const listing = listingOf(volume, directory);
  yield;
  const survey: Survey = {
    volume,
    directory,
    listing,
    files: namedFiles(listing, scanOf),
    debris: [],
    freeList,
    owners: new Int16Array(volume.totalBlocks).fill(NOBODY),
    shared: new Map(),
    leaked: [],
    retaken: [],
    loose: [],
    formattedOver: leftBehind,
  };
  yield;
  for (const file of [survey.directory, ...survey.files]) claim(survey, file);
  adoptOrphans(survey, [...scans.values()].filter((scan) => !("name" in scan)), free);
  for (const file of [survey.directory, ...survey.files]) claimSurplus(survey, file, free);

  yield;
  for (const block of strandedBlocks(volume, freeList)) free[block] = 1;
  findLeaks(survey, free);
  if (volume.isOverwritten) {
    const owner = returnBlockZero([directory, ...survey.files]);
    if (owner) survey.owners[0] = owner.inode;
    const isAccountedFor = (block: number) => free[block] === 1 || survey.owners[block] !== NOBODY;
    survey.loose = findLooseBlocks(volume, scansOf(survey), isAccountedFor);
  }
  return survey;
}

/** It was deleted while it was open. Its blocks are checked as any file's, and the next mount frees them. */
export function isDeleted({ entry, stored }: ScannedFile): boolean {
  return !entry && stored.flag === DELETED_FLAG;
}

export function isFormattedOver({ formattedOver }: Survey, inode: number): boolean {
  return formattedOver.some((scan) => scan.inode === inode);
}

/** The inodes that are no file to fsck, because their data went to block 0 and they have no name. */
export function namelessAtZero({ volume, files }: Survey): number[] {
  const isFile = (inode: number) => inode === 0 || files.some((file) => file.inode === inode);
  return readInodes(volume).flatMap((stored, inode) => pointsAtZero(stored) && !isFile(inode) ? [inode] : []);
}

/** The gap after the inodes, if it holds data. The inodes of an earlier, longer table are none. */
export function dataInGap({ volume, owners, freeList }: Survey): number[] {
  const { bytes, firstData: gap } = volume;
  const isUnused = owners[gap] === NOBODY && !freeList.blocks.includes(gap);
  return isUnused && !isUnwritten(bytes, gap) && inodesIn(bytes, gap).length === 0 ? [gap] : [];
}

/** Every inode that has a name or a pointer. */
export function scansOf({ directory, files, debris }: Survey): Scan[] {
  return [directory, ...files, ...debris];
}

function markUsed({ blocks, surplus, indirect }: Scan, used: Uint8Array): void {
  for (const block of blocks) if (block !== NO_BLOCK) used[block] = 1;
  for (const block of surplus) used[block] = 1;
  if (indirect !== NO_BLOCK) used[indirect] = 1;
}

function listingOf(volume: Volume, scan: Scan): Listing {
  // With a wrong length, the names are still in the blocks.
  const data = readBlocks(volume, [...scan.blocks, ...scan.surplus]);
  const size = scan.surplus.length > 0 ? data.length : sizeOf(scan);
  const listing = readListing(data.subarray(0, size), volume.totalInodes);
  // What a cut leaves of a name is not the name.
  for (const entry of listing.entries) if (scan.isCut && !isExact(entry)) entry.name = null;
  return listing;
}

function namedFiles(
  { entries, style }: Listing,
  scanOf: (inode: number) => Scan & Partial<ScannedFile> | undefined,
): ScannedFile[] {
  const files: ScannedFile[] = [];
  const taken = new Set<string | null>();
  for (const entry of entries) {
    const scan = scanOf(entry.inode);
    const isPossible = entry.length > 0 && entry.length <= MAX_NAME_CHARS;
    // An entry of random bytes does not make a file.
    if (!scan || (!isPossible && (entry.name === null || scan.blocks.length === 0))) continue;
    const name = style.spacing === OVERLAPPING || taken.has(entry.name) ? null : entry.name;
    taken.add(name);
    files.push(Object.assign(scan, { entry, name, tail: scan.tail ?? [] }));
  }
  return files;
}

/** The index block of a file that needs none is surplus, like any block beyond its length. */
export function needsIndex({ stored, blocks }: Scan): boolean {
  return Math.max(blocksFor(stored.length), blocks.length) > DIRECT_POINTERS;
}

function claim({ owners, shared }: Survey, file: Scan): void {
  const take = (block: number) => {
    if (block === NO_BLOCK) return;
    if (owners[block] === NOBODY) owners[block] = file.inode;
    else shared.set(block, file.inode);
  };
  file.blocks.forEach(take);
  if (needsIndex(file)) take(file.indirect);
}

/** An inode without a name is a file if it has a block to itself. If not, its file was deleted. */
function adoptOrphans(survey: Survey, unnamed: Scan[], free: Uint8Array): void {
  const isOwn = (block: number) => block !== NO_BLOCK && !free[block] && survey.owners[block] === NOBODY;
  const orphans: ScannedFile[] = [];
  for (const scan of unnamed) {
    if (scan.stored.length === 0) scan.blocks = scan.surplus.splice(0);
    // An index block that has passed to another file would lead anywhere.
    const trusted = isOwn(scan.indirect) ? scan.blocks : scan.blocks.slice(0, DIRECT_POINTERS);
    const isFile = scan.stored.flag === DELETED_FLAG || trusted.some(isOwn) || scan.surplus.some(isOwn);
    if (isFile) orphans.push({ ...scan, name: null, tail: [] });
    else survey.debris.push(scan);
  }
  if (orphans.length === 0) return;
  for (const orphan of orphans) claim(survey, orphan);
  survey.files = [...survey.files, ...orphans].sort((a, b) => a.inode - b.inode);
}

function claimSurplus({ owners }: Survey, file: ScannedFile, free: Uint8Array): void {
  const take = (block: number): boolean => {
    if (block === NO_BLOCK || free[block] || owners[block] !== NOBODY) return false;
    owners[block] = file.inode;
    return true;
  };
  file.tail = file.surplus.filter(take);
  if (!needsIndex(file)) take(file.indirect);
}

function findLeaks(survey: Survey, free: Uint8Array): void {
  const { volume, owners, directory, files } = survey;
  // Blocks beyond the size in block 0 were never part of the list.
  const { totalBlocks } = volume.stored;
  const end = totalBlocks > volume.firstData ? Math.min(volume.end, totalBlocks) : volume.end;
  const leaked = new Set<number>();
  for (let block = volume.firstData; block < end; block++) {
    if (!free[block] && owners[block] === NOBODY) leaked.add(block);
  }
  findLostTails(volume, [directory, ...files], leaked);
  for (const file of [directory, ...files].filter((file) => file.foundBy)) {
    for (const block of blocksHeld(file)) owners[block] = file.inode;
  }
  if (directory.foundBy) renameFrom(survey);
  survey.retaken = files.filter((file) => file.foundBy === "position-without-index")
    .flatMap((file) => leakedBehind(file, leaked));
  survey.leaked = [...leaked].filter((block) => !isGap(volume, block));
}

/** The end of the directory has turned up, and with it more names. */
function renameFrom(survey: Survey): void {
  const { volume, directory } = survey;
  const files = new Map(survey.files.map((file) => [file.inode, file]));
  const isEmpty = (inode: number) => inode < volume.totalInodes && !hasPointers(volume.bytes, inode);
  const scanOf = (inode: number) =>
    files.get(inode) ?? (isEmpty(inode) ? scanInode(volume, inode) : undefined);
  for (const file of survey.files) Object.assign(file, { name: null, entry: undefined });
  survey.listing = listingOf(volume, directory);
  for (const file of namedFiles(survey.listing, scanOf)) files.set(file.inode, file);
  survey.files = [...files.values()].sort((a, b) => a.inode - b.inode);
}
