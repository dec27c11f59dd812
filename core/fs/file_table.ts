// The system file table. Each `open` makes one entry, with a seek pointer of its own. Descriptors share an
// entry, and so its pointer, only when one is a copy of the other, made by `dup` or for a child.

import { grouped } from "../text/mod.ts";
import { SystemError } from "./errors.ts";
import type { Inode } from "./inode.ts";
import type { Mode } from "./modes.ts";

export const MAX_ENTRIES = 16_384;

/** A thread, as far as the file table cares. */
export interface Holder {
  readonly tid: number;
  /** What messages call it. */
  readonly label: string;
  /** Whether its open files keep others from deleting or opening them. Those of a viewer do not. */
  readonly blocksOthers: boolean;
  /** Tells the thread that the entry was closed under it. */
  forget(entry: FileTableEntry): void;
}

/** An entry at one moment, as plain data. */
export interface EntryRow {
  readonly id: number;
  readonly inode: number;
  readonly mode: Mode;
  /** An appender at the end stays at the end when the file grows, so appenders never collide. */
  readonly position: number | "end";
  /** Linux's O_APPEND: every write goes to the end, wherever the pointer is. */
  readonly appends?: boolean;
}

export interface EntryObserver {
  /** `before` is undefined for a new entry, and `after` for one that is freed. */
  entryChanged(before: EntryRow | undefined, after: EntryRow | undefined): void;
}

export class FileTableEntry {
  /** How many descriptors lead here. */
  count = 0;
  /** The threads that those descriptors belong to. */
  readonly holders: Set<Holder> = new Set();
  readonly id: number;
  readonly mode: Mode;
  readonly appends: boolean | undefined;
  readonly #observer: EntryObserver | undefined;
  #position: EntryRow["position"];

  constructor(
    readonly inode: Inode,
    { id, mode, position, appends }: Omit<EntryRow, "inode">,
    observer?: EntryObserver,
  ) {
    this.id = id;
    this.mode = mode;
    this.appends = appends;
    this.#position = position;
    this.#observer = observer;
  }

  get iNumber(): number {
    return this.inode.iNumber;
  }

  get row(): EntryRow {
    return {
      id: this.id,
      inode: this.iNumber,
      mode: this.mode,
      position: this.#position,
      appends: this.appends,
    };
  }

  get seekPtr(): number {
    return this.#position === "end" ? this.inode.length : this.#position;
  }

  set seekPtr(position: number) {
    const staysAtEnd = this.mode === "a" && !this.appends && position === this.inode.length;
    this.moveTo(staysAtEnd ? "end" : position);
  }

  moveTo(position: EntryRow["position"]): void {
    if (position === this.#position) return;
    const before = this.row;
    this.#position = position;
    this.#observer?.entryChanged(before, this.row);
  }
}

const NONE: ReadonlySet<FileTableEntry> = new Set();

export class FileTable {
  /** The id of the newest entry. */
  lastId = 0;
  readonly #byInode = new Map<Inode, Set<FileTableEntry>>();
  readonly #observer: EntryObserver | undefined;
  #size = 0;

  constructor(observer?: EntryObserver) {
    this.#observer = observer;
  }

  /** Call this before creating or emptying a file for a new entry. */
  requireRoom(most = MAX_ENTRIES): void {
    if (this.#size < most) return;
    throw new SystemError("ENFILE", `the system file table is full: the limit is ${grouped(most)} entries`);
  }

  falloc(inode: Inode, { mode, appends }: Pick<EntryRow, "mode" | "appends">): FileTableEntry {
    this.lastId++;
    return this.add(inode, {
      id: this.lastId,
      mode,
      position: mode === "a" && !appends ? "end" : 0,
      appends,
    });
  }

  /** Enters a row as it is given, such as one from another table. */
  add(inode: Inode, row: Omit<EntryRow, "inode">): FileTableEntry {
    const entry = new FileTableEntry(inode, row, this.#observer);
    if (inode.count === 0) this.#byInode.set(inode, new Set());
    this.#byInode.get(inode)!.add(entry);
    this.#size++;
    inode.count++;
    this.#observer?.entryChanged(undefined, entry.row);
    return entry;
  }

  /** Frees an entry, and takes it from any thread that still holds it. */
  ffree(entry: FileTableEntry): void {
    const { inode } = entry;
    for (const holder of entry.holders) holder.forget(entry);
    this.#byInode.get(inode)!.delete(entry);
    this.#size--;
    inode.count--;
    if (inode.count === 0) this.#byInode.delete(inode);
    this.#observer?.entryChanged(entry.row, undefined);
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
export function blockingHolders(entries: Iterable<FileTableEntry>): Holder[] {
  const holders = new Set<Holder>();
  for (const entry of entries) {
    for (const holder of entry.holders) if (holder.blocksOthers) holders.add(holder);
  }
  return [...holders];
}
