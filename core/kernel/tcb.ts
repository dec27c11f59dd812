// A thread control block: who a thread is, which files it has open, and what it waits for.

import { SystemError } from "../fs/errors.ts";
import type { FileTableEntry, Holder } from "../fs/file_table.ts";
import { utf8 } from "../text.ts";
import type { CallView, Role } from "../views.ts";

const MAX_DESCRIPTORS = 32;
export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;
const FIRST_FILE = 3;

/** What descriptors 0, 1 and 2 lead to. */
export interface Terminal {
  write(fd: typeof STDOUT | typeof STDERR, bytes: Uint8Array): void;
  /** Shows a line that belongs on stderr but is no error. */
  inform?(text: string): void;
  /** A line without its newline, or null at the end of input. Absent if nobody can type. */
  readLine?(prompt: string): Promise<string | null>;
}

export function inform(terminal: Terminal, text: string): void {
  if (terminal.inform) terminal.inform(text);
  else terminal.write(STDERR, utf8(text));
}

export interface Wait {
  /** Such as `open notes w`. */
  what: string;
  /** The threads that must act before the wait can end. */
  on?(): TCB[];
  /** True if one of them is enough, as with `join`. */
  anyWillDo?: boolean;
}

export interface ThreadOptions {
  name?: string;
  role?: Role;
  terminal?: Terminal;
  /** The new thread gets a copy of this one's descriptors. */
  parent?: TCB;
  endsWithParent?: boolean;
}

/** The entries that a thread held at some moment, each with its seek pointer then. */
export type SeekPointers = Map<FileTableEntry, number>;

export class TCB implements Holder {
  /** The descriptor table. Slots 0, 1 and 2 stay null. */
  readonly ftEnt: (FileTableEntry | null)[] = new Array(MAX_DESCRIPTORS).fill(null);
  readonly children: Set<TCB> = new Set();
  /** Children that ended and that `join` has not returned yet. */
  readonly unjoined: number[] = [];
  readonly role: Role;
  readonly terminal: Terminal;
  readonly endsWithParent: boolean;
  name: string;
  parent: TCB | undefined;
  terminated = false;
  /** Its connection dropped, and may come back. */
  away = false;
  /** Set by Ctrl-C. No wait begins until it is cleared. */
  interrupted = false;
  /** The rest of a typed line that `read` has not taken yet. */
  unread: Uint8Array | undefined;
  /** Hears of each of the thread's system calls. */
  tracer: ((call: CallView) => void) | undefined;
  #waiting: { wait: Wait; wake(): void; fail(error: unknown): void } | undefined;

  constructor(readonly tid: number, options: ThreadOptions) {
    this.parent = options.parent;
    this.name = options.name ?? `guest-${tid}`;
    this.role = options.role ?? this.parent?.role ?? "operator";
    this.terminal = options.terminal ?? this.parent?.terminal ?? { write: () => {} };
    this.endsWithParent = options.endsWithParent ?? false;
  }

  get pid(): number {
    return this.parent?.tid ?? -1;
  }

  /** The thread whose background job this is, or else itself. */
  get owner(): TCB {
    return this.endsWithParent && this.parent ? this.parent : this;
  }

  get label(): string {
    return `${this.name} (thread ${this.tid})`;
  }

  requireAlive(): void {
    if (this.terminated) throw new SystemError("ESRCH", "this thread has ended");
  }

  get holdsFirmly(): boolean {
    return this.role !== "viewer";
  }

  /** The lowest free descriptor. */
  freeDescriptor(): number {
    const fd = this.ftEnt.indexOf(null, FIRST_FILE);
    if (fd >= 0) return fd;
    throw new SystemError("EMFILE", "descriptors 3 to 31 are all in use: a thread may have 29 files open");
  }

  entry(fd: number): FileTableEntry {
    const entry = this.ftEnt[fd];
    if (entry) return entry;
    const isTerminal = fd === STDIN || fd === STDOUT || fd === STDERR;
    const why = isTerminal ? "is the terminal: 0 can only be read, and 1 and 2 only written" : "is not open";
    throw new SystemError("EBADF", `descriptor ${fd} ${why}`);
  }

  /** The open descriptors and their entries. */
  descriptors(): { fd: number; entry: FileTableEntry }[] {
    const open = [];
    for (const [fd, entry] of this.ftEnt.entries()) if (entry) open.push({ fd, entry });
    return open;
  }

  hold(fd: number, entry: FileTableEntry): void {
    this.ftEnt[fd] = entry;
    entry.holders.add(this);
  }

  forget(entry: FileTableEntry): void {
    this.ftEnt[this.ftEnt.indexOf(entry)] = null;
    entry.holders.delete(this);
  }

  seekPointers(): SeekPointers {
    const pointers: SeekPointers = new Map();
    for (const entry of this.ftEnt) if (entry) pointers.set(entry, entry.seekPtr);
    return pointers;
  }

  /** Puts the pointers back, and lets go of what was opened since. A remount must follow. */
  rewind(pointers: SeekPointers): void {
    for (const [entry, seekPtr] of pointers) entry.seekPtr = seekPtr;
    for (const { entry } of this.descriptors()) if (!pointers.has(entry)) this.forget(entry);
  }

  get waiting(): Wait | undefined {
    return this.#waiting?.wait;
  }

  /** Blocks until `until` settles or `wake` is called. Fails with EINTR on Ctrl-C and at the thread's end. */
  async wait<T>(wait: Wait, until?: Promise<T>): Promise<T | undefined> {
    this.throwIfInterrupted();
    if (this.#waiting) {
      throw new SystemError("EAGAIN", `this thread already waits in ${this.#waiting.wait.what}`);
    }
    const { promise, resolve, reject } = Promise.withResolvers<T | undefined>();
    const waiting = this.#waiting = { wait, wake: () => resolve(undefined), fail: reject };
    until?.then(resolve, reject);
    try {
      return await promise;
    } finally {
      if (this.#waiting === waiting) this.#waiting = undefined;
    }
  }

  wake(): void {
    this.#waiting?.wake();
    this.#waiting = undefined;
  }

  interrupt(): void {
    this.interrupted = true;
    this.#waiting?.fail(interruption());
    this.#waiting = undefined;
  }

  throwIfInterrupted(): void {
    if (this.interrupted || this.terminated) throw interruption();
  }
}

function interruption(): SystemError {
  return new SystemError("EINTR", "interrupted");
}
