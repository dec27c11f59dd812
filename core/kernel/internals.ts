// All that a kernel holds: one disk, the file system on it, the threads that use it, and the rules for them.
// The system calls work on this. kernel.ts adds the ways to make a kernel and to start a thread.

import { Signal } from "../base/signal.ts";
import { MemoryDisk } from "../disk/memory_disk.ts";
import { TransactionalDisk } from "../disk/transaction.ts";
import { SystemError } from "../fs/errors.ts";
import { FileSystem } from "../fs/file_system.ts";
import type { Inode } from "../fs/inode.ts";
import type { Examination, Report } from "../fsck/mod.ts";
import { Channel, ChannelTable, type Entry, isTerminal } from "./channels.ts";
import type { Awaits } from "./deadlock.ts";
import type { DiskShape } from "./footprint.ts";
import { examineDisk, mountNotice } from "./mount.ts";
import { OpenQueue } from "./open_queue.ts";
import { PipeQueue } from "./pipe_queue.ts";
import { Recorder, THE_KERNEL } from "./recorder.ts";
import { type Rules, type Sharing, USUAL_RULES } from "./rules.ts";
import type { Counters, Step } from "./step.ts";
import type { TCB } from "./tcb.ts";
import { ThreadTable } from "./thread_table.ts";
import type { Wait } from "./wait.ts";

/** Where a kernel's steps are made durable. A kernel without a store lives in memory alone. */
export interface Store {
  /** Takes the step of a system call that succeeded. It does not wait for the host's disk. */
  commit(step: Step): void;
  /** Every file is about to go, so the disk should be saved first. If this throws, nothing is erased. */
  beforeErasing(reason: string): void;
  /** Resolves when the disk file has all that was committed. */
  sync(): Promise<void>;
}

/** What a mount need not find out again. */
export interface KnownOfDisk {
  /** What fsck found on this disk, if it has looked already. */
  examination?: Examination;
  /** The length of its free list, if that is known. Counting takes most of the time of a mount. */
  freeBlocks?: number;
}

export class KernelInternals implements Awaits {
  /** Every step is reported here, after it is committed. */
  readonly steps: Signal<Step> = new Signal();
  readonly recorder: Recorder = new Recorder(this);
  readonly threads: ThreadTable = new ThreadTable(this);
  readonly channels: ChannelTable = new ChannelTable(this);
  readonly openQueue: OpenQueue = new OpenQueue(this);
  readonly pipeQueue: PipeQueue = new PipeQueue(this);
  readonly disk: TransactionalDisk;
  store: Store | undefined;
  /** A call is about to mount such a disk. If this throws a SystemError, the call fails and changes nothing. */
  beforeMounting: ((shape: DiskShape) => void) | undefined;
  readonly #memory: MemoryDisk;
  #examination: Examination;
  #fs: FileSystem;
  #rules: Rules;

  /** Throws a SystemError if the image is no ThreadOS disk. */
  constructor(memory: MemoryDisk, options: { rules?: Rules } & KnownOfDisk = {}) {
    this.#rules = options.rules ?? USUAL_RULES;
    this.#memory = memory;
    this.disk = new TransactionalDisk(memory);
    this.#examination = options.examination ?? examineDisk(memory.image);
    this.#fs = this.#newFileSystem(options.freeBlocks);
  }

  /** The disk's bytes as they are now. Copy them to keep them. */
  get image(): Uint8Array {
    return this.#memory.image;
  }

  get counters(): Counters {
    return { lastTid: this.threads.lastTid, lastId: this.#fs.fileTable.lastId };
  }

  get fs(): FileSystem {
    return this.#fs;
  }

  /** What fsck found when the disk was mounted. */
  get examination(): Examination {
    return this.#examination;
  }

  get report(): Report {
    return this.#examination.report;
  }

  /** Makes a descriptor lead elsewhere, or nowhere. An entry goes with the last descriptor that leads to it. */
  setDescriptor(thread: TCB, fd: number, entry: Entry | null): void {
    const old = thread.fds.set(fd, entry);
    if (!old || isTerminal(old)) return;
    if (old instanceof Channel) {
      if (old.count === 0) this.channels.free(old);
      if (old.pipe) this.pipeQueue.wake(old.pipe);
    } else {
      if (old.count === 0) this.fs.fileTable.ffree(old);
      if (old.inode.isDeleted) this.reclaim([old.inode]);
      else this.openQueue.wake(this.fs.nameOf(old.inode));
    }
  }

  /** Frees the files that have neither a name nor an entry. Those that a crash has left go at the next mount. */
  reclaim(deleted: Inode[] = this.fs.deletedFiles()): void {
    const unused = this.#unwritable ? [] : deleted.filter(({ count }) => count === 0);
    if (unused.length === 0) return;
    this.recorder.event("reclaim", THE_KERNEL, () => unused.forEach((inode) => this.fs.free(inode)));
  }

  awaited(thread: TCB, wait: Wait | undefined = thread.waiting): TCB[] {
    if (wait?.kind === "open") return this.openQueue.blockersOf(wait);
    if (wait?.kind === "pipe") {
      const holders = this.channels.pipe(wait.pipe)?.otherEnd(wait.call)?.holders ?? [];
      return [...holders].map(({ tid }) => this.threads.get(tid));
    }
    if (wait?.kind === "child") return [this.threads.get(wait.tid)];
    return wait?.kind === "any child" ? [...thread.children] : [];
  }

  // The rules, and the rights that follow from them.

  get rules(): Rules {
    return this.#rules;
  }

  get sharing(): Sharing {
    return this.#rules.sharing;
  }

  set sharing(sharing: Sharing) {
    this.setRules({ sharing });
  }

  get readOnlyForMembers(): boolean {
    return this.#rules.readOnlyForMembers;
  }

  setRules(change: Partial<Rules>): void {
    this.recorder.event("rules", THE_KERNEL, () => {
      const before = this.#rules;
      this.#rules = { ...before, ...change };
      this.#fs.rules = this.#rules.ruleSet;
      this.recorder.rowChanged({ table: "rules", before, after: this.#rules });
      this.openQueue.wakeAll();
    });
  }

  /** Why members cannot write, if they cannot. */
  get readOnly(): string | undefined {
    return this.#unwritable ??
      (this.readOnlyForMembers ? "the operator has made this room read-only" : undefined);
  }

  get #unwritable(): string | undefined {
    return this.#rules.failure ?? (this.report.writable ? undefined : mountNotice(this.report));
  }

  requireWriter(thread: Pick<TCB, "role">): void {
    if (thread.role === "viewer") throw new SystemError("EPERM", "a viewer cannot change anything");
    const reason = thread.role === "operator" ? this.#unwritable : this.readOnly;
    if (reason) throw new SystemError("EROFS", reason);
  }

  requireOperator({ role }: Pick<TCB, "role">, action: string): void {
    if (role !== "operator") throw new SystemError("EPERM", `only the operator may ${action}`);
  }

  /** For what goes beneath the file system. Damage does not stand in its way, since it may mend it. */
  requireDiskWriter(thread: Pick<TCB, "role">, action: string): void {
    this.requireOperator(thread, action);
    if (this.#rules.failure) throw new SystemError("EROFS", this.#rules.failure);
  }

  // Mounting.

  /** Takes the image over as the disk. A mount must follow. */
  replaceImage(image: Uint8Array): void {
    this.recorder.imageReplaced({ before: this.image, after: this.isWatched ? image.slice() : image });
    this.#memory.image = image;
  }

  /** Ends a call that wrote beneath the file system. Every descriptor of a file is void after it. */
  mountAfresh(detail?: string, examination: Examination = examineDisk(this.image)): void {
    this.#mount(examination);
    this.fs.fileTable.lastId = this.channels.all().reduce((last, { id }) => Math.max(last, id), 0);
    this.reclaim();
    this.recorder.fileChanged({ kind: "format", file: "/", size: 0, ...(detail && { detail }) });
    this.openQueue.cancelAll();
  }

  /** Reads the file system from the disk again. Descriptors stay open if their files are still there. */
  remount(): void {
    this.recorder.event("remount", THE_KERNEL, () => {
      const files = this.threads.all().flatMap((thread) =>
        thread.fds.files().map((open) => ({ ...open, thread, name: this.fs.nameOf(open.entry.inode) }))
      );
      const { lastId } = this.fs.fileTable;
      this.#mount(examineDisk(this.image));
      this.fs.fileTable.lastId = lastId;
      // What was shared stays shared.
      for (const [{ row }, descriptors] of Map.groupBy(files, ({ entry }) => entry)) {
        const [{ name }] = descriptors;
        const inode = name === "" ? this.fs.inodes[row.inode] : this.fs.find(name);
        if (!inode || (!inode.isDeleted && this.fs.nameOf(inode) === "")) continue;
        const entry = this.fs.fileTable.add(inode, row);
        if (this.fs.rules === "threados" && entry.seekPtr > inode.length) entry.seekPtr = inode.length;
        for (const { thread, fd } of descriptors) thread.fds.set(fd, entry);
      }
      this.openQueue.wakeAll();
    });
  }

  /** The host cannot store any more: go back to the last image that it did store, and stay there until `thaw`. */
  freeze(image: Uint8Array, reason: string): void {
    this.recorder.event("remount", THE_KERNEL, () => {
      this.setRules({ failure: reason });
      this.replaceImage(image);
      this.remount();
    });
  }

  thaw(): void {
    this.setRules({ failure: undefined });
    this.reclaim();
  }

  /** Whether anyone takes the steps. If not, the bytes that they would hold need not be copied. */
  get isWatched(): boolean {
    return this.store !== undefined || this.steps.isHeard;
  }

  #mount(examination: Examination): void {
    const { fileTable } = this.fs;
    for (const entry of fileTable.entries()) fileTable.ffree(entry);
    this.#examination = examination;
    this.#fs = this.#newFileSystem();
  }

  /** A damaged disk's files are read from a mended copy, so the file system never meets a bad pointer. */
  #newFileSystem(freeBlocks?: number): FileSystem {
    const { mended } = this.#examination;
    const fs = new FileSystem(mended ? new MemoryDisk(mended) : this.disk, this.recorder, freeBlocks);
    fs.rules = this.#rules.ruleSet;
    return fs;
  }
}
