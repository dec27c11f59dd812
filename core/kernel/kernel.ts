// The kernel: one disk, the file system on it, and the threads that use it.
// Rights, transactions and events each have their one place here. Programs come in through SysLib.

import { DEFAULT_BLOCKS } from "../disk/block_device.ts";
import { isZero } from "../disk/bytes.ts";
import { MemoryDisk } from "../disk/memory_disk.ts";
import { type Touched, TransactionalDisk } from "../disk/transaction.ts";
import { SystemError } from "../fs/errors.ts";
import type { FileSystem } from "../fs/file_system.ts";
import type { FileTableEntry } from "../fs/file_table.ts";
import { DEFAULT_INODES, formatDisk } from "../fs/format.ts";
import type { Report } from "../fsck/mod.ts";
import type { Change } from "../protocol.ts";
import type { CallView, Sharing } from "../views.ts";
import { carryDescriptors, type Mount, mount, mountNotice } from "./mount.ts";
import { OpenQueue } from "./open_queue.ts";
import { Signal } from "./signal.ts";
import { SysLib } from "./syslib.ts";
import type { SeekPointers, TCB, ThreadOptions } from "./tcb.ts";
import { ThreadTable } from "./thread_table.ts";

export interface BootOptions {
  /** The bytes of a DISK file. They are copied. If they are missing, empty or all zero, they are formatted. */
  image?: Uint8Array;
  /** The size of a new disk. */
  blocks?: number;
  sharing?: Sharing;
  /** What `sync` waits for. */
  sync?(): Promise<void>;
}

/** A call that succeeded, and where its thread's seek pointers were before it. */
export interface Transacted {
  thread: TCB;
  before: SeekPointers;
}

export class KernelEvents {
  readonly transacted: Signal<Transacted> = new Signal();
  /** A call wrote these blocks. */
  readonly committed: Signal<{ thread: TCB; blocks: readonly number[] }> = new Signal();
  /** Another image took the disk's place. */
  readonly replaced: Signal = new Signal();
  /** Every file is about to go. The value says why, in one word. */
  readonly erasing: Signal<string> = new Signal();
  readonly changed: Signal<Change> = new Signal();
  readonly called: Signal<CallView> = new Signal();
  /** A thread did something that all the others should be told. */
  readonly announced: Signal<{ thread: TCB; text: string }> = new Signal();
  readonly ended: Signal<{ thread: TCB; reason?: string }> = new Signal();
  /** Something that the inspector shows may have changed. */
  readonly stirred: Signal = new Signal();
}

export class Kernel {
  readonly events: KernelEvents = new KernelEvents();
  readonly threads: ThreadTable = new ThreadTable(this);
  readonly openQueue: OpenQueue = new OpenQueue(this);
  readonly disk: TransactionalDisk;
  readonly sync: () => Promise<void>;
  /** The operator's switch. */
  readOnlyForMembers = false;
  readonly #memory: MemoryDisk;
  #mount!: Mount;
  #sharing: Sharing;
  #failure: string | undefined;
  #changes: Omit<Change, "tid" | "by">[] = [];

  /** Throws a SystemError if the image is no ThreadOS disk. */
  static boot({ image, blocks = DEFAULT_BLOCKS, ...options }: BootOptions = {}): Kernel {
    const memory = image?.length ? new MemoryDisk(new Uint8Array(image)) : MemoryDisk.blank(blocks);
    if (!image || isZero(image)) formatDisk(memory, DEFAULT_INODES);
    return new Kernel(memory, options);
  }

  constructor(memory: MemoryDisk, { sharing = "unix", sync }: Pick<BootOptions, "sharing" | "sync"> = {}) {
    this.#memory = memory;
    this.#sharing = sharing;
    this.sync = sync ?? (() => Promise.resolve());
    this.disk = new TransactionalDisk(memory);
    this.#remount();
  }

  /** Starts a thread, by default with the operator's rights, and returns its way into the kernel. */
  spawn(options: ThreadOptions = {}): SysLib {
    return new SysLib(this, this.threads.spawn(options));
  }

  /** The disk's bytes as they are now. Copy them to keep them. */
  get image(): Uint8Array {
    return this.#memory.image;
  }

  get fs(): FileSystem {
    return this.#mount.fs;
  }

  /** What fsck found when the disk was mounted. */
  get report(): Report {
    return this.#mount.report;
  }

  get sharing(): Sharing {
    return this.#sharing;
  }

  set sharing(rule: Sharing) {
    this.#sharing = rule;
    this.openQueue.wakeAll();
  }

  /** Why members cannot write, if they cannot. */
  get readOnly(): string | undefined {
    return this.#unwritable ??
      (this.readOnlyForMembers ? "the operator has made this room read-only" : undefined);
  }

  get #unwritable(): string | undefined {
    return this.#failure ?? (this.report.writable ? undefined : mountNotice(this.report));
  }

  requireWriter(thread: TCB): void {
    if (thread.role === "viewer") throw new SystemError("EPERM", "a viewer cannot change anything");
    const reason = thread.role === "operator" ? this.#unwritable : this.readOnly;
    if (reason) throw new SystemError("EROFS", reason);
  }

  requireOperator(thread: TCB, action: string): void {
    if (thread.role !== "operator") throw new SystemError("EPERM", `only the operator may ${action}`);
  }

  /** For what goes beneath the file system. Damage does not stand in its way, since it may mend it. */
  requireDiskWriter(thread: TCB, action: string): void {
    this.requireOperator(thread, action);
    if (this.#failure) throw new SystemError("EROFS", this.#failure);
  }

  /** Runs one call, all or nothing, and then tells the listeners what it changed. */
  transact<T>({ thread, touched }: { thread: TCB; touched: Touched }, action: () => T): T {
    thread.requireAlive();
    const before = this.events.transacted.isHeard && thread.seekPointers();
    let value: T;
    try {
      value = this.disk.transact(touched, action);
    } catch (error) {
      // A bug may have struck half way. The blocks are back as they were, and the tables must follow them.
      if (!(error instanceof SystemError)) this.#remountKeepingDescriptors();
      this.#changes = [];
      throw error;
    }
    if (touched.written.length > 0) this.events.committed.emit({ thread, blocks: touched.written });
    if (before) this.events.transacted.emit({ thread, before });
    if (this.#changes.length > 0) {
      for (const change of this.#changes.splice(0)) {
        this.events.changed.emit({ ...change, tid: thread.tid, by: thread.name });
      }
    }
    return value;
  }

  /** Takes an entry from a thread. The entry goes with its last holder. */
  close(thread: TCB, entry: FileTableEntry): void {
    thread.forget(entry);
    if (entry.count === 0) this.fs.fileTable.ffree(entry);
    this.openQueue.wake(this.fs.nameOf(entry.inode));
  }

  /** Ends a transaction that wrote beneath the file system. Every descriptor is void after it. */
  mountAfresh(detail?: string): void {
    const { fileTable } = this.fs;
    this.#remount();
    for (const entry of fileTable.entries()) fileTable.ffree(entry);
    this.#changes.push({ kind: "format", file: "/", size: 0, ...(detail && { detail }) });
    this.openQueue.cancelAll();
  }

  /** Takes the image over as the disk. `mountAfresh` must follow. */
  replaceImage(image: Uint8Array): void {
    this.#memory.image = image;
    this.events.replaced.emit();
  }

  /** The host cannot store any more: go back to the last image that it did store, and stay there until `thaw`. */
  freeze(image: Uint8Array, reason: string): void {
    this.#failure = reason;
    this.#memory.image = image;
    this.#remountKeepingDescriptors();
    this.events.stirred.emit();
  }

  thaw(): void {
    this.#failure = undefined;
    this.events.stirred.emit();
  }

  #remount(): void {
    this.#mount = mount(this.image, { disk: this.disk, onChange: (change) => this.#changes.push(change) });
  }

  #remountKeepingDescriptors(): void {
    const from = this.fs;
    this.#remount();
    carryDescriptors(this.threads.all().map((thread) => [thread, thread]), { from, to: this.fs });
    this.openQueue.wakeAll();
  }
}
