// The system file table. Each `open` makes one entry, with a seek pointer of its own. Threads share an
// entry, and so its pointer, only by inheriting it.

import { grouped } from "../text.ts";
import { SystemError } from "./errors.ts";
import type { Inode } from "./inode.ts";

export const MODES = ["r", "w", "w+", "a"] as const;
export type Mode = typeof MODES[number];

export const MAX_ENTRIES = 16_384;

/** A thread, as far as the file table cares. */
export interface Holder {
  readonly tid: number;
  /** What messages call it. */
  readonly label: string;
  /** False for a viewer, whose open files stand in nobody's way. */
  readonly holdsFirmly: boolean;
  /** Tells the thread that the entry was closed under it. */
  forget(entry: FileTableEntry): void;
}

export class FileTableEntry {
  readonly holders: Set<Holder> = new Set();
  #position = 0;
  #followsEnd = false;

  constructor(readonly id: number, readonly inode: Inode, readonly mode: Mode) {
    this.seekPtr = mode === "a" ? inode.length : 0;
  }

  get iNumber(): number {
    return this.inode.iNumber;
  }

  /** How many threads share this entry. */
  get count(): number {
    return this.holders.size;
  }

  /** An appender at the end stays at the end when the file grows, so appenders never collide. */
  get seekPtr(): number {
    return this.#followsEnd ? this.inode.length : this.#position;
  }

  set seekPtr(position: number) {
    this.#position = position;
    this.#followsEnd = this.mode === "a" && position === this.inode.length;
  }
}

const NONE: ReadonlySet<FileTableEntry> = new Set();

export class FileTable {
  readonly #byInode = new Map<Inode, Set<FileTableEntry>>();
  #size = 0;
  #lastId = 0;

  /** Call this before creating or emptying a file for a new entry. */
  requireRoom(most = MAX_ENTRIES): void {
    if (this.#size < most) return;
    throw new SystemError("ENFILE", `the system file table is full: the limit is ${grouped(most)} entries`);
  }

  falloc(inode: Inode, mode: Mode): FileTableEntry {
    const entry = new FileTableEntry(++this.#lastId, inode, mode);
    this.#byInode.set(inode, (this.#byInode.get(inode) ?? new Set<FileTableEntry>()).add(entry));
    this.#size++;
    inode.count++;
    return entry;
  }

  /** Frees an entry, and takes it from any thread that still holds it. */
  ffree(entry: FileTableEntry): void {
    for (const holder of entry.holders) holder.forget(entry);
    this.#byInode.get(entry.inode)!.delete(entry);
    this.#size--;
    if (--entry.inode.count === 0) this.#byInode.delete(entry.inode);
  }

  fempty(): boolean {
    return this.#size === 0;
  }

  entriesOn(inode: Inode): ReadonlySet<FileTableEntry> {
    return this.#byInode.get(inode) ?? NONE;
  }

  entries(): FileTableEntry[] {
    return [...this.#byInode.values()].flatMap((entries) => [...entries]);
  }
}

/** The threads for whose sake these entries must stay open. */
export function firmHolders(entries: Iterable<FileTableEntry>): Holder[] {
  const holders = new Set<Holder>();
  for (const entry of entries) {
    for (const holder of entry.holders) if (holder.holdsFirmly) holders.add(holder);
  }
  return [...holders];
}
