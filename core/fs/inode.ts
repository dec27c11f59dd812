// An inode describes one file in 32 bytes: its length, 11 direct pointers and one index block.
// There is one Inode object for each, shared by all threads, so they never disagree about a file.

import { getInt16, getInt32, setInt16, setInt32 } from "../base/bytes.ts";
import { BLOCK_SIZE, type BlockDevice, blocksFor } from "../disk/block_device.ts";

export const INODE_SIZE = 32;
export const INODES_PER_BLOCK = BLOCK_SIZE / INODE_SIZE;
export const DIRECT_POINTERS = 11;
export const INDEX_POINTERS = BLOCK_SIZE / 2;
export const MAX_FILE_SIZE = (DIRECT_POINTERS + INDEX_POINTERS) * BLOCK_SIZE;
export const NO_BLOCK = -1;

/** The stored `flag` of a file that was deleted while it was open. No program of the course stores this number. */
export const DELETED_FLAG = 0x4445;

const FLAG_AT = 6;
export const DIRECT_AT = 8;
const INDIRECT_AT = 30;

/** The disk copies what it is given, so one array serves all inodes. */
const DRAFT = new Uint8Array(INODE_SIZE);

export class Inode {
  length = 0;
  /** How many file-table entries point here. Kept in memory only, so that opening writes nothing. */
  count = 0;
  readonly direct: number[] = new Array(DIRECT_POINTERS).fill(NO_BLOCK);
  indirect: number = NO_BLOCK;
  /** It has lost its name, and is freed at its last close, or else at the next mount. */
  isDeleted = false;

  constructor(readonly iNumber: number) {}

  /** 1 while the file is open. */
  get flag(): number {
    return this.count > 0 ? 1 : 0;
  }

  static fromDisk(disk: BlockDevice, iNumber: number): Inode {
    const bytes = disk.read(inodeBlock(iNumber));
    const at = inodeOffset(iNumber);
    const inode = new Inode(iNumber);
    inode.length = getInt32(bytes, at);
    for (let i = 0; i < DIRECT_POINTERS; i++) inode.direct[i] = getInt16(bytes, at + DIRECT_AT + 2 * i);
    inode.indirect = getInt16(bytes, at + INDIRECT_AT);
    inode.isDeleted = getInt16(bytes, at + FLAG_AT) === DELETED_FLAG;
    return inode;
  }

  /** Stores neither `count` nor `flag`: Java waits for ever to write a file whose stored flag is 1. */
  toDisk(disk: BlockDevice): void {
    const bytes = DRAFT.fill(0);
    setInt32(bytes, 0, this.length);
    if (this.isDeleted) setInt16(bytes, FLAG_AT, DELETED_FLAG);
    for (let i = 0; i < DIRECT_POINTERS; i++) setInt16(bytes, DIRECT_AT + 2 * i, this.direct[i]);
    setInt16(bytes, INDIRECT_AT, this.indirect);
    disk.write(inodeBlock(this.iNumber), bytes, inodeOffset(this.iNumber));
  }

  clear(): void {
    this.length = 0;
    this.direct.fill(NO_BLOCK);
    this.indirect = NO_BLOCK;
  }
}

/** The block that holds an inode. */
export function inodeBlock(iNumber: number): number {
  return 1 + Math.floor(iNumber / INODES_PER_BLOCK);
}

/** Where in its block an inode starts. */
export function inodeOffset(iNumber: number): number {
  return (iNumber % INODES_PER_BLOCK) * INODE_SIZE;
}

/** The first block after the inodes. */
export function firstDataBlock(totalInodes: number): number {
  return 1 + Math.ceil(totalInodes / INODES_PER_BLOCK);
}

/** The blocks that a file of this length takes, its index block included. */
export function blocksTaken(length: number): number {
  const data = blocksFor(length);
  return data > DIRECT_POINTERS ? data + 1 : data;
}
