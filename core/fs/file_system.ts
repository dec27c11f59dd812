// The file system proper: names, entries and bytes, on a disk that fsck has passed.
// Every method checks first and changes afterwards, so one that throws a SystemError has changed nothing.

import { concat } from "../base/bytes.ts";
import type { BlockDevice } from "../disk/block_device.ts";
import { grouped, plural, quote, some } from "../text/mod.ts";
import { Contents } from "./contents.ts";
import { Directory, MAX_INODES } from "./directory.ts";
import { NoSuchFile, SystemError } from "./errors.ts";
import { blockingHolders, type EntryObserver, FileTable, type FileTableEntry } from "./file_table.ts";
import { blocksToFormat } from "./format.ts";
import { blocksTaken, Inode, MAX_FILE_SIZE } from "./inode.ts";
import { type Mode, MODES, type OpenFlags, type RuleSet } from "./modes.ts";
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
  /** docs/linux.md lists what this changes. */
  rules: RuleSet = "threados";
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
    for (const inode of this.inodes) {
      inode.isDeleted &&= this.nameOf(inode) === "";
      if (inode.isDeleted) this.directory.unlink(inode.iNumber);
    }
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

  /** The files that live on without a name. */
  deletedFiles(): Inode[] {
    return this.inodes.filter(({ isDeleted }) => isDeleted);
  }

  open(name: string, mode: Mode, flags: OpenFlags = MODES[this.rules][mode]!): FileTableEntry {
    this.fileTable.requireRoom();
    if (flags.mustBeNew && this.find(name)) {
      throw new SystemError("EEXIST", `there is already a file ${quote(name)}`);
    }
    const inode = flags.creates ? this.find(name) ?? this.#create(name, 0) : this.lookUp(name);
    if (flags.empties) this.#truncate(inode);
    return this.fileTable.falloc(inode, { mode, appends: flags.appends });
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
    if (data.length === 0) return 0;
    const { inode } = entry;
    const position = entry.appends ? inode.length : entry.seekPtr;
    this.requireRoom(inode, position + data.length);
    // The format has no holes, so a pointer past the end leaves real zeros before the data.
    const gap = position - inode.length;
    if (gap > 0) this.#write(inode, inode.length, concat([new Uint8Array(gap), data]));
    else this.#write(inode, position, data);
    entry.seekPtr = position + data.length;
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
    const position = origin + offset;
    if (this.rules === "linux" && (position < 0 || !Number.isSafeInteger(position))) {
      throw new SystemError("EINVAL", `the pointer cannot go to ${position}`);
    }
    entry.seekPtr = this.rules === "linux" ? position : Math.max(0, Math.min(position, length));
    return entry.seekPtr;
  }

  delete(name: string): void {
    const inode = this.lookUp(name);
    const entries = this.fileTable.entriesOn(inode);
    const holders = blockingHolders(entries).map((holder) => holder.label);
    if (holders.length > 0 && this.rules === "threados") {
      throw new SystemError("EBUSY", `${quote(name)} is held open by ${some(holders)}`);
    }
    for (const entry of entries) if (blockingHolders([entry]).length === 0) this.fileTable.ffree(entry);
    // The inode goes before the name, so that the disk never has data that nothing accounts for.
    this.directory.unlink(inode.iNumber);
    if (inode.count === 0) this.free(inode);
    else {
      inode.isDeleted = true;
      inode.toDisk(this.#disk);
    }
    this.#saveEntry(inode);
    this.#observer?.fileChanged({ kind: "delete", file: name, size: 0 });
  }

  /** Gives back the blocks and the number of an inode that has neither a name nor an entry. */
  free(inode: Inode): void {
    const wasMarked = inode.isDeleted;
    inode.isDeleted = false;
    if (inode.length > 0) this.contents.truncate(inode);
    else if (wasMarked) inode.toDisk(this.#disk);
    this.directory.ifree(inode.iNumber);
  }

  /** Our addition. The file may be open. One that it replaces is deleted, as by `delete`. */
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
    this.requireRoom(inode, (append ? inode.length : 0) + data.length);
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
    if (inode.isDeleted) return;
    this.#observer?.fileChanged({ kind: "write", file: this.nameOf(inode), size: inode.length });
  }

  #truncate(inode: Inode): void {
    if (inode.length === 0) return;
    this.contents.truncate(inode);
    if (this.rules === "threados") { for (const entry of this.fileTable.entriesOn(inode)) entry.seekPtr = 0; }
    this.#observer?.fileChanged({ kind: "truncate", file: this.nameOf(inode), size: 0 });
  }

  #saveEntry(inode: Inode): void {
    for (const { position, bytes } of this.directory.entry2bytes(inode.iNumber)) {
      this.contents.write(this.#root, position, bytes);
    }
  }

  /** Throws unless the file, or else a new one, can be `length` bytes long. */
  requireRoom(inode: Inode | undefined, length: number): void {
    requireLegalLength(length);
    this.#requireFreeBlocks(blocksTaken(length) - blocksTaken(inode?.length ?? 0));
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
