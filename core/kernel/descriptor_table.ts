// One thread's descriptors. Each is a slot that leads to an entry of the file table.
//
// The standard streams are 0 to 2, and files get 3 to 31. What the shell sets aside during a redirection has numbers
// from 32 up, which no user's call can name.

import { SystemError } from "../fs/errors.ts";
import { FileTableEntry, type Holder } from "../fs/file_table.ts";
import { type Entry, isTerminal, TERMINAL } from "./channels.ts";
import type { Recorder } from "./recorder.ts";
import type { DescriptorRow } from "./step.ts";

export const FIRST_FILE = 3;
export const FIRST_ASIDE = 32;
const MAX_ASIDE = 4096;

/** The `entry` in the row of a standard stream that is closed. */
export const CLOSED = 0;

export interface Descriptor<Kind extends Entry = Entry> {
  fd: number;
  entry: Kind;
}

export class DescriptorTable {
  /** How often a descriptor has been set. */
  changes = 0;
  readonly #slots: (Entry | null)[] = TERMINAL.slice(0, FIRST_FILE);
  readonly #thread: Holder;
  readonly #recorder: Recorder;

  constructor(thread: Holder, recorder: Recorder) {
    this.#thread = thread;
    this.#recorder = recorder;
  }

  /** As the assignment has it: 32 slots, of which 0, 1 and 2 stay null. */
  get ftEnt(): (Entry | null)[] {
    return Array.from({ length: FIRST_ASIDE }, (_, fd) => fd < FIRST_FILE ? null : this.at(fd));
  }

  at(fd: number): Entry | null {
    return this.#slots[fd] ?? null;
  }

  /** The entry that a call names. */
  entryOf({ fd, isShells }: { fd: number; isShells?: boolean }): Entry {
    const entry = fd < FIRST_ASIDE || isShells ? this.at(fd) : null;
    if (entry) return entry;
    throw new SystemError("EBADF", `descriptor ${fd} is not open`);
  }

  /** The lowest free descriptor from `first` up. Only the shell gets one past the user's. */
  lowestFree(first: number, { isShells }: { isShells?: boolean } = {}): number {
    const end = FIRST_ASIDE + (isShells ? MAX_ASIDE : 0);
    for (let fd = first; fd < end; fd++) if (!this.at(fd)) return fd;
    throw new SystemError(
      "EMFILE",
      isShells
        ? `too many redirections lie within each other: the limit is ${MAX_ASIDE}`
        : "descriptors 3 to 31 are all in use: a thread may have 29 files open",
    );
  }

  /** Those that are open, in order. */
  all(): Descriptor[] {
    const open = [];
    for (let fd = 0; fd < this.#slots.length; fd++) {
      const entry = this.at(fd);
      if (entry) open.push({ fd, entry });
    }
    return open;
  }

  /** Those that lead to files. */
  files(): Descriptor<FileTableEntry>[] {
    return this.all().filter((open): open is Descriptor<FileTableEntry> =>
      open.entry instanceof FileTableEntry
    );
  }

  /** How the table differs from that of a new thread. */
  rows(): DescriptorRow[] {
    const rows = [];
    for (let fd = 0; fd < this.#slots.length; fd++) {
      const row = this.#rowOf(fd);
      if (row) rows.push(row);
    }
    return rows;
  }

  /** Makes a descriptor lead to an entry, or to nothing. Returns the entry that it led to before. */
  set(fd: number, entry: Entry | null): Entry | null {
    const [old, before] = [this.at(fd), this.#rowOf(fd)];
    this.changes++;
    // A standard stream gets its own part of the terminal back.
    this.#slots[fd] = fd < FIRST_FILE && entry === TERMINAL.at(-1) ? TERMINAL[fd] : entry;
    if (entry && !isTerminal(entry)) {
      entry.count++;
      entry.holders.add(this.#thread);
    }
    if (old && !isTerminal(old)) {
      old.count--;
      if (!this.#slots.includes(old)) old.holders.delete(this.#thread);
    }
    const after = this.#rowOf(fd);
    if (before?.entry !== after?.entry) this.#recorder.rowChanged({ table: "descriptors", before, after });
    return old;
  }

  /** The same entries, and so the same seek pointers. Of what is set aside, only the `passedOn` is copied. */
  inherit(parent: DescriptorTable, passedOn: readonly number[] = []): void {
    for (const { fd } of parent.rows()) {
      if (fd < FIRST_ASIDE || passedOn.includes(fd)) this.set(fd, parent.at(fd));
    }
  }

  #rowOf(fd: number): DescriptorRow | undefined {
    const entry = this.at(fd);
    if (entry === (fd < FIRST_FILE ? TERMINAL[fd] : null)) return undefined;
    return { tid: this.#thread.tid, fd, entry: entry?.id ?? CLOSED };
  }
}
