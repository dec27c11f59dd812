// The file system proper: names, entries and bytes, on a disk that fsck has passed.
// Every method checks first and changes afterwards, so one that throws a SystemError has changed nothing.

import type { BlockDevice } from "../disk/block_device.ts";
import { grouped, plural, quote, some } from "../text/mod.ts";
import { Contents } from "./contents.ts";
import { Directory, MAX_INODES } from "./directory.ts";
import { NoSuchFile, SystemError } from "./errors.ts";
import {
  blockingHolders,
  type EntryObserver,
  FileTable,
  type FileTableEntry,
  type Mode,
} from "./file_table.ts";
import { blocksToFormat } from "./format.ts";
import { blocksTaken, Inode, MAX_FILE_SIZE } from "./inode.ts";
import { SuperBlock } from "./super_block.ts";

export const SEEK_SET = 0;
export const SEEK_CUR = 1;
export const SEEK_END = 2;

export interface FileChange {
  kind: "create" | "write" | "truncate" | "delete";
  file: string;
  size: number;
}

/** Whoever keeps a record of what the file system does. */
export interface FileObserver extends EntryObserver {
  fileChanged(change: FileChange): void;
}

export class FileSystem {
  readonly superBlock: SuperBlock;
  readonly inodes: readonly Inode[];
  readonly directory: Directory;
  readonly fileTable: FileTable;
  readonly contents: Contents;
  readonly #disk: BlockDevice;
  readonly #observer: FileObserver | undefined;

  constructor(disk: BlockDevice, observer?: FileObserver, freeBlocks?: number) {
    this.#disk = disk;
    this.#observer = observer;
    this.fileTable = new FileTable(observer);
    this.superBlock = new SuperBlock(disk, freeBlocks);
    this.contents = new Contents(disk, this.superBlock);
    this.directory = new Directory(this.superBlock.totalInodes);
    this.inodes = Array.from({ length: this.superBlock.totalInodes }, (_, i) => Inode.fromDisk(disk, i));

    // Other people's disks leave stale lengths in inodes that hold no blocks.
    for (const inode of this.inodes) if (inode.direct[0] <= 0) inode.clear();
    if (this.#root.length > 0) this.directory.bytes2directory(this.readAll(this.#root));
  }

  get #root(): Inode {
    return this.inodes[0];
  }

  find(name: string): Inode | undefined {
    return this.inodes[this.directory.namei(name)];
  }

  lookUp(name: string): Inode {
    const inode = this.find(name);
    if (!inode) throw new NoSuchFile(name);
    return inode;
  }

  nameOf(inode: Inode): string {
    return this.directory.nameOf(inode.iNumber);
  }

  files(): Inode[] {
    return this.inodes.filter((inode) => inode !== this.#root && this.nameOf(inode) !== "");
  }

  /** In alphabetical order. */
  names(): string[] {
    return this.files().map((inode) => this.nameOf(inode)).sort();
  }

  open(name: string, mode: Mode): FileTableEntry {
    this.fileTable.requireRoom();
    const inode = mode === "r" ? this.lookUp(name) : this.find(name) ?? this.#create(name, 0);
    if (mode === "w") this.#truncate(inode);
    return this.fileTable.falloc(inode, mode);
  }

  read(entry: FileTableEntry, buffer: Uint8Array): number {
    const count = this.contents.read(entry.inode, entry.seekPtr, buffer);
    entry.seekPtr += count;
    return count;
  }

  readAll(inode: Inode): Uint8Array<ArrayBuffer> {
    const data = new Uint8Array(inode.length);
    this.contents.read(inode, 0, data);
    return data;
  }

  write(entry: FileTableEntry, data: Uint8Array): number {
    const { inode, seekPtr } = entry;
    this.#requireRoom(inode, seekPtr + data.length);
    this.#write(inode, seekPtr, data);
    entry.seekPtr = seekPtr + data.length;
    return data.length;
  }

  seek(entry: FileTableEntry, offset: number, whence: number): number {
    const { length } = entry.inode;
    const origin = [0, entry.seekPtr, length][whence];
    if (origin === undefined) {
      throw new SystemError("EINVAL", `whence is 0 (set), 1 (cur) or 2 (end), not ${whence}`);
    }
    if (!Number.isInteger(offset)) {
      throw new SystemError("EINVAL", `an offset is a whole number, not ${offset}`);
    }
    entry.seekPtr = Math.max(0, Math.min(origin + offset, length));
    return entry.seekPtr;
  }

  delete(name: string): void {
    const inode = this.lookUp(name);
    const entries = this.fileTable.entriesOn(inode);
    const holders = blockingHolders(entries).map((holder) => holder.label);
    if (holders.length > 0) throw new SystemError("EBUSY", `${quote(name)} is held open by ${some(holders)}`);
    for (const entry of entries) this.fileTable.ffree(entry);
    // The blocks go before the name, so that the disk never has data without a name.
    this.contents.truncate(inode);
    this.directory.ifree(inode.iNumber);
    this.#saveEntry(inode);
    this.#observer?.fileChanged({ kind: "delete", file: name, size: 0 });
  }

  /** Our addition. The file may be open; a file that it replaces may not. */
  rename(from: string, to: string): void {
    const inode = this.lookUp(from);
    if (from === to) return;
    if (this.find(to)) this.delete(to);
    this.directory.enter(inode.iNumber, to);
    this.#saveEntry(inode);
    this.#observer?.fileChanged({ kind: "delete", file: from, size: 0 });
    this.#observer?.fileChanged({ kind: "create", file: to, size: inode.length });
  }

  /** Our addition: replaces a file's bytes, or appends to them, in one step. */
  put(name: string, data: Uint8Array, { append = false }: { append?: boolean } = {}): void {
    const inode = this.find(name) ?? this.#create(name, data.length);
    this.#requireRoom(inode, (append ? inode.length : 0) + data.length);
    if (!append) this.#truncate(inode);
    this.#write(inode, inode.length, data);
  }

  /** Makes an empty file, if there is room for it to grow to `length`. */
  #create(name: string, length: number): Inode {
    if (this.directory.isFull) {
      const most = plural(this.inodes.length - 1, "file");
      const more = Math.min(4 * this.inodes.length, MAX_INODES);
      const remedy = more > this.inodes.length && blocksToFormat(more) <= this.#disk.blockCount
        ? `, or ask the operator to type format ${more}, which erases the disk and makes more inodes`
        : ", or ask the operator for another room, which has a disk of its own";
      throw new SystemError(
        "ENOSPC",
        `no inode is left for ${quote(name)}: the disk is formatted for ${most}; delete one${remedy}`,
      );
    }
    // Some disks have no directory until their first file.
    const lacksDirectory = this.#root.length === 0;
    const directoryBlocks = lacksDirectory ? blocksTaken(this.directory.size) : 0;
    requireLegalLength(length);
    this.#requireFreeBlocks(directoryBlocks + blocksTaken(length));
    if (lacksDirectory) this.contents.write(this.#root, 0, this.directory.directory2bytes());

    const inode = this.inodes[this.directory.ialloc(name)];
    inode.toDisk(this.#disk);
    this.#saveEntry(inode);
    this.#observer?.fileChanged({ kind: "create", file: name, size: 0 });
    return inode;
  }

  #write(inode: Inode, position: number, data: Uint8Array): void {
    if (data.length === 0) return;
    this.contents.write(inode, position, data);
    this.#observer?.fileChanged({ kind: "write", file: this.nameOf(inode), size: inode.length });
  }

  #truncate(inode: Inode): void {
    if (inode.length === 0) return;
    this.contents.truncate(inode);
    for (const entry of this.fileTable.entriesOn(inode)) entry.seekPtr = 0;
    this.#observer?.fileChanged({ kind: "truncate", file: this.nameOf(inode), size: 0 });
  }

  #saveEntry(inode: Inode): void {
    for (const { position, bytes } of this.directory.entry2bytes(inode.iNumber)) {
      this.contents.write(this.#root, position, bytes);
    }
  }

  /** Throws unless the file can be `length` bytes long. */
  #requireRoom(inode: Inode, length: number): void {
    requireLegalLength(length);
    this.#requireFreeBlocks(blocksTaken(length) - blocksTaken(inode.length));
  }

  #requireFreeBlocks(needed: number): void {
    const { freeBlocks } = this.superBlock;
    if (needed > freeBlocks) {
      throw new SystemError(
        "ENOSPC",
        `the disk is full: ${plural(needed, "block")} needed, ${freeBlocks} free`,
      );
    }
  }
}

function requireLegalLength(length: number): void {
  if (length <= MAX_FILE_SIZE) return;
  throw new SystemError(
    "EFBIG",
    `the file would have ${grouped(length)} bytes; the limit is ${grouped(MAX_FILE_SIZE)} bytes`,
  );
}
