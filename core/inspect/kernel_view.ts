// What one thread may see of its kernel. Shell commands get this beside their system calls: it hands out only
// plain data and copies, so nothing can be changed through it.

import type { Signal } from "../base/signal.ts";
import { FileTableEntry } from "../fs/file_table.ts";
import type { Mode, RuleSet } from "../fs/modes.ts";
import { fileName } from "../fs/names.ts";
import type { Report } from "../fsck/mod.ts";
import { Channel, type Entry, isTerminal } from "../kernel/channels.ts";
import { CLOSED, FIRST_ASIDE, FIRST_FILE } from "../kernel/descriptor_table.ts";
import { requireFormattable } from "../kernel/disk_calls.ts";
import type { KernelInternals } from "../kernel/internals.ts";
import type { Sharing } from "../kernel/rules.ts";
import { type State, stateOf, withOwnScreen } from "../kernel/state.ts";
import type { Step, ThreadRow } from "../kernel/step.ts";
import type { SysLib } from "../kernel/syslib.ts";
import type { TCB } from "../kernel/tcb.ts";
import { describeBlock, describeInode } from "./describe.ts";
import { diskView, type FileLayout, fileLayouts } from "./layout.ts";
import type { BlockView, DiskView } from "./views.ts";

/** What a descriptor leads to. */
export interface Slot {
  /** As in a DescriptorRow. */
  id: number;
  mode?: Mode;
  /** That of a pipe or a device. */
  name?: string;
  count?: number;
  /** The bytes that wait in a pipe. */
  unread?: number;
  /** It is the write end of a pipe whose read end is closed. */
  isBroken?: boolean;
}

/** The terminal stays out of the way, unless a user has given it a descriptor of a file's. */
export function isWorthShowing({ fd, id }: { fd: number; id: number }): boolean {
  return id > 0 || (fd >= FIRST_FILE && fd < FIRST_ASIDE);
}

/** A descriptor that leads to a file. A `file` that is deleted but still open is "". */
export interface DescriptorInfo {
  fd: number;
  entry: number;
  mode: Mode;
  seekPtr: number;
  /** How many descriptors lead to the entry, and how many threads have those. */
  count: number;
  threads: number;
  inode: number;
  file: string;
  length: number;
  indirect: number;
}

export class KernelView {
  readonly #kernel: KernelInternals;
  readonly #tcb: TCB;

  constructor({ kernel, tcb }: SysLib) {
    this.#kernel = kernel;
    this.#tcb = tcb;
  }

  /** It is the same object in all the views of one kernel. */
  get steps(): Pick<Signal<Step>, "listen"> {
    return this.#kernel.steps;
  }

  /** For a copy that is nobody's: a viewer may write to it, and no other thread stands in the way. */
  stateAlone(): State {
    const { row } = this.#tcb;
    const role = row.role === "viewer" ? "member" : row.role;
    return {
      ...withOwnScreen(stateOf(this.#kernel, { threads: [this.#tcb] }), row.tid),
      threads: { [row.tid]: { ...row, pid: -1, role, away: false, endsWithParent: false, wait: undefined } },
      exits: {},
      rules: { ...this.#kernel.rules, readOnlyForMembers: false, failure: undefined },
    };
  }

  /** Hears the steps of all system calls, until the thread ends or the returned function is called. */
  trace(listener: (step: Step) => void): () => void {
    const stop = this.steps.listen((step) => {
      if (step.isSystemCall) listener(step);
      if (this.hasEnded) stop();
    });
    return stop;
  }

  // The thread itself.

  get self(): ThreadRow & { label: string } {
    return { ...this.#tcb.row, label: this.#tcb.label };
  }

  get hasEnded(): boolean {
    return this.#tcb.terminated;
  }

  children(): number[] {
    return [...this.#tcb.children].map(({ tid }) => tid);
  }

  // Its rights. Each of these throws what a system call would throw.

  requireWriter(): void {
    this.#kernel.requireWriter(this.#tcb);
  }

  requireOperator(action: string): void {
    this.#kernel.requireOperator(this.#tcb, action);
  }

  requireDiskWriter(action: string): void {
    this.#kernel.requireDiskWriter(this.#tcb, action);
  }

  requireFormattable(request: { files: number; force?: boolean }): void {
    requireFormattable({ kernel: this.#kernel, tcb: this.#tcb }, request);
  }

  // Threads and their descriptors.

  tids(): number[] {
    return this.#kernel.threads.all().map(({ tid }) => tid);
  }

  thread(tid: number): ThreadRow | undefined {
    return this.#kernel.threads.find(tid)?.row;
  }

  /** The labels of the threads that a thread waits for. */
  awaitedBy(tid: number): string[] {
    const thread = this.#kernel.threads.find(tid);
    return thread ? this.#kernel.awaited(thread).map(({ label }) => label) : [];
  }

  slot(fd: number): Slot {
    return slotOf(this.#tcb.fds.at(fd));
  }

  /** All that are open. */
  slots(tid: number = this.#tcb.tid): (Slot & { fd: number })[] {
    const open = this.#kernel.threads.find(tid)?.fds.all() ?? [];
    return open.map(({ fd, entry }) => ({ fd, ...slotOf(entry) }));
  }

  descriptors(tid: number = this.#tcb.tid): DescriptorInfo[] {
    const open = this.#kernel.threads.find(tid)?.fds.files() ?? [];
    return open.map(({ fd, entry }) => this.#describe(fd, entry));
  }

  descriptor(fd: number, tid: number = this.#tcb.tid): DescriptorInfo | undefined {
    const entry = this.#kernel.threads.find(tid)?.fds.at(fd);
    return entry instanceof FileTableEntry ? this.#describe(fd, entry) : undefined;
  }

  // Files.

  /** In alphabetical order. */
  names(): string[] {
    return this.#kernel.fs.names();
  }

  get fileCount(): number {
    return this.#kernel.fs.directory.fileCount;
  }

  hasFile(name: string): boolean {
    return this.#kernel.fs.find(name) !== undefined;
  }

  requireFile(name: string): void {
    this.#kernel.fs.lookUp(name);
  }

  lengthOf(name: string): number | undefined {
    return this.#kernel.fs.find(name)?.length;
  }

  /** Throws unless this thread could make the file that long. */
  requireRoom(name: string, length: number): void {
    this.requireWriter();
    this.#kernel.fs.requireRoom(this.#kernel.fs.find(name), length);
  }

  /** A file's data blocks, in order. */
  blocksOf(name: string): number[] {
    const { fs } = this.#kernel;
    return fs.contents.blocksOf(fs.lookUp(name));
  }

  files(): FileLayout[] {
    return fileLayouts(this.#kernel);
  }

  /** By inode, what a damaged disk holds. On any other disk the calls tell that, and this is empty. */
  storedFiles(): Map<number, FileLayout> {
    return new Map(this.health.writable ? [] : this.files().map((file) => [file.inode, file]));
  }

  /** How a file of a damaged disk, as the calls see it, is not what the disk holds. */
  doubtAbout(name: string): string | undefined {
    const { examination: { doubts }, fs } = this.#kernel;
    return doubts?.get(fs.directory.namei(fileName(name)));
  }

  // The disk.

  get ruleSet(): RuleSet {
    return this.#kernel.rules.ruleSet;
  }

  get sharing(): Sharing {
    return this.#kernel.sharing;
  }

  get readOnlyForMembers(): boolean {
    return this.#kernel.readOnlyForMembers;
  }

  /** What fsck found when the disk was mounted. */
  get health(): Pick<Report, "verdict" | "writable"> {
    const { verdict, writable } = this.#kernel.report;
    return { verdict, writable };
  }

  get imageSize(): number {
    return this.#kernel.image.length;
  }

  copyOfImage(): Uint8Array {
    return this.#kernel.image.slice();
  }

  disk(): DiskView {
    return diskView(this.#kernel);
  }

  block(block: number): BlockView {
    return describeBlock(this.#kernel, block, this.#tcb.role);
  }

  inode(iNumber: number): [label: string, value: string][] {
    return describeInode(this.#kernel, iNumber);
  }

  #describe(fd: number, { id, mode, seekPtr, count, holders, inode }: FileTableEntry): DescriptorInfo {
    const { iNumber, length, indirect } = inode;
    const file = this.#kernel.fs.nameOf(inode);
    return {
      fd,
      entry: id,
      mode,
      seekPtr,
      count,
      threads: holders.size,
      inode: iNumber,
      file,
      length,
      indirect,
    };
  }
}

function slotOf(entry: Entry | null): Slot {
  if (!entry) return { id: CLOSED };
  const { id, mode, count } = entry;
  if (!(entry instanceof Channel)) return { id, mode, count };
  return {
    id,
    mode,
    name: entry.name,
    count: isTerminal(entry) ? undefined : count,
    unread: entry.pipe?.size,
    isBroken: entry.pipe && !entry.pipe.ends.read,
  };
}
