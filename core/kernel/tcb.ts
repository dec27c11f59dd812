// A thread control block: who a thread is, which files it has open, and what it waits for.

import { SystemError } from "../fs/errors.ts";
import type { FileTableEntry, Holder } from "../fs/file_table.ts";
import type { Entry } from "./channels.ts";
import { DescriptorTable } from "./descriptor_table.ts";
import type { Recorder } from "./recorder.ts";
import type { Role } from "./rules.ts";
import type { ExitRow, KernelEvent, ThreadRow } from "./step.ts";
import type { Reservation, Terminal } from "./terminal.ts";
import { isForThreads, type Wait, waitText } from "./wait.ts";

export interface ThreadOptions {
  name?: string;
  role?: Role;
  terminal?: Terminal;
  /** The new thread gets a copy of this one's descriptors. */
  parent?: TCB;
  passesOn?: number[];
  endsWithParent?: boolean;
}

export class TCB implements Holder {
  readonly fds: DescriptorTable;
  readonly children: Set<TCB> = new Set();
  /** By tid, oldest first. */
  readonly unjoined: Map<number, ExitRow> = new Map();
  readonly role: Role;
  readonly terminal: Terminal;
  readonly endsWithParent: boolean;
  terminated = false;
  /** Undefined unless it has ended of its own will. */
  exitStatus: number | undefined;
  /** Why the thread was ended, if its user did not ask for that. */
  endReason: string | undefined;
  /** Set by Ctrl-C. No wait begins until it is cleared. */
  interrupted = false;
  /** The thread's latest failure. As in Unix, a call that succeeds does not clear it. */
  errno: SystemError | undefined;
  /** The rest of a typed line that `read` has not taken yet. Like the terminal, it is in no step and no state. */
  unread: Uint8Array | undefined;
  readonly #recorder: Recorder;
  #name: string;
  #parent: TCB | undefined;
  #away = false;
  #memoryOfUnread: Reservation | undefined;
  #waiting: { wait: Wait; isPrivate?: boolean; wake(): void; fail(error: unknown): void } | undefined;

  constructor(readonly tid: number, options: ThreadOptions, recorder: Recorder) {
    this.#recorder = recorder;
    this.fds = new DescriptorTable(this, recorder);
    this.#parent = options.parent;
    this.#name = options.name ?? `guest-${tid}`;
    this.role = options.role ?? this.parent?.role ?? "operator";
    this.terminal = options.terminal ?? this.parent?.terminal ?? { write: () => {} };
    this.endsWithParent = options.endsWithParent ?? false;
  }

  // Who it is. Each change of that is recorded in a step.

  get name(): string {
    return this.#name;
  }

  set name(name: string) {
    if (name !== this.#name) this.#change("name", () => this.#name = name);
  }

  get label(): string {
    return `${this.name} (thread ${this.tid})`;
  }

  get parent(): TCB | undefined {
    return this.#parent;
  }

  get pid(): number {
    return this.parent?.tid ?? -1;
  }

  changeParent(parent: TCB | undefined): void {
    this.#parent?.children.delete(this);
    parent?.children.add(this);
    this.#change("end", () => this.#parent = parent);
  }

  /** Remembers a child that has ended. */
  bury(row: ExitRow): void {
    this.unjoined.set(row.tid, row);
    this.#recorder.rowChanged({ table: "exits", after: row });
  }

  /** Forgets a child that has ended, and returns its status. */
  reap(tid: number): number {
    const before = this.unjoined.get(tid)!;
    this.unjoined.delete(tid);
    this.#recorder.rowChanged({ table: "exits", before });
    return before.status;
  }

  /** The thread whose job or program this is, however indirectly, or else itself. */
  get owner(): TCB {
    return this.endsWithParent && this.parent ? this.parent.owner : this;
  }

  /** Its connection dropped, and may come back. */
  get away(): boolean {
    return this.#away;
  }

  set away(away: boolean) {
    if (away !== this.#away) this.#change("away", () => this.#away = away);
  }

  get blocksOthers(): boolean {
    return this.role !== "viewer";
  }

  get row(): ThreadRow {
    const { tid, pid, name, role, away, endsWithParent, waiting } = this;
    return { tid, pid, name, role, away, endsWithParent, wait: waiting };
  }

  requireAlive(): void {
    if (this.terminated) throw threadHasEnded();
  }

  /** `rest` holds its whole line. Throws a SystemError if the user's budget has no room for that. */
  keepUnread(rest: Uint8Array): void {
    (this.#memoryOfUnread ??= this.terminal.reserve?.())?.resize(rest.buffer.byteLength);
    this.unread = rest;
  }

  dropUnread(): void {
    this.#memoryOfUnread?.resize(0);
    this.unread = undefined;
  }

  // Its descriptors.

  get ftEnt(): readonly (Entry | null)[] {
    return this.fds.ftEnt;
  }

  forget(entry: FileTableEntry): void {
    for (const open of this.fds.files()) if (open.entry === entry) this.fds.set(open.fd, null);
  }

  // Its waits.

  get waiting(): Wait | undefined {
    return this.#waiting?.isPrivate ? undefined : this.#waiting?.wait;
  }

  /** For the copy of a thread that waited. No program runs in it, so nothing happens when it is woken. */
  standIn(wait: Wait): void {
    this.#change("wait", () => this.#waiting = { wait, wake() {}, fail() {} });
  }

  /**
   * Blocks until `wake` is called, or `until` settles. Fails with EINTR on Ctrl-C and at the thread's end.
   * A wait that `isPrivate` is in no step and no view.
   */
  async wait<T>(wait: Wait, until?: Promise<T>, { isPrivate = false } = {}): Promise<T | undefined> {
    this.throwIfInterrupted();
    if (this.#waiting) {
      throw new SystemError("EAGAIN", `this thread already waits in ${waitText(this.#waiting.wait)}`);
    }
    const { promise, resolve, reject } = Promise.withResolvers<T | undefined>();
    const waiting = { wait, isPrivate, wake: () => resolve(undefined), fail: reject };
    if (isPrivate) this.#waiting = waiting;
    else this.#change("wait", () => this.#waiting = waiting);
    until?.then(resolve, reject);
    const value = await promise.finally(() => {
      if (this.#waiting === waiting) this.#stopWaiting(); // if it was woken, it may be in a new wait by now
    });
    // Many threads may be woken at once, and they must not all run at once.
    if (this.terminal.pace) await this.takeTurn(isForThreads(wait));
    return value;
  }

  wake(): void {
    this.#waiting?.wake();
    this.#stopWaiting();
  }

  interrupt(): void {
    this.interrupted = true;
    if (this.#waiting) this.failWait(interruption());
  }

  /** The call that it waits in fails with this error. */
  failWait(error: SystemError): void {
    this.#waiting?.fail(error);
    this.#stopWaiting();
  }

  /** Waits until the thread may run. Fails with EINTR on Ctrl-C and at the thread's end. */
  async takeTurn(holdsOthersUp = false): Promise<void> {
    for (let turn; !this.interrupted && (turn = this.terminal.pace?.(holdsOthersUp));) await turn;
    this.throwIfInterrupted();
  }

  throwIfInterrupted(): void {
    if (this.interrupted || this.terminated) throw interruption();
  }

  #stopWaiting(): void {
    if (this.waiting) this.#change("wake", () => this.#waiting = undefined);
    else this.#waiting = undefined;
  }

  #change(event: KernelEvent, change: () => void): void {
    if (this.terminated) return change(); // it has no row any more
    this.#recorder.event(event, this, () => {
      const before = this.row;
      change();
      this.#recorder.rowChanged({ table: "threads", before, after: this.row });
    });
  }
}

export function threadHasEnded(): SystemError {
  return new SystemError("ESRCH", "this thread has ended");
}

function interruption(): SystemError {
  return new SystemError("EINTR", "interrupted");
}
