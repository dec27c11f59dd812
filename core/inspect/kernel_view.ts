// What one thread may see of its kernel. Shell commands get this beside their system calls: it hands out only
// plain data and copies, so nothing can be changed through it.

import type { Signal } from "../base/signal.ts";
import type { FileTableEntry, Mode } from "../fs/file_table.ts";
import { fileName } from "../fs/names.ts";
import type { Report } from "../fsck/mod.ts";
import { requireFormattable } from "../kernel/disk_calls.ts";
import type { KernelInternals } from "../kernel/internals.ts";
import type { Sharing } from "../kernel/rules.ts";
import { type State, stateOf } from "../kernel/state.ts";
import type { Step, ThreadRow } from "../kernel/step.ts";
import type { SysLib } from "../kernel/syslib.ts";
import type { TCB } from "../kernel/tcb.ts";
import { describeBlock, describeInode } from "./describe.ts";
import { diskView, type FileLayout, fileLayouts } from "./layout.ts";
import type { BlockView, DiskView } from "./views.ts";

/** A descriptor, with its entry and its file. */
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
      ...stateOf(this.#kernel, { threads: [this.#tcb] }),
      threads: { [row.tid]: { ...row, pid: -1, role, away: false, endsWithParent: false, wait: undefined } },
      exits: {},
      rules: { sharing: this.sharing, readOnlyForMembers: false, failure: undefined },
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

  descriptors(tid: number = this.#tcb.tid): DescriptorInfo[] {
    const open = this.#kernel.threads.find(tid)?.descriptors() ?? [];
    return open.map(({ fd, entry }) => this.#describe(fd, entry));
  }

  descriptor(fd: number, tid: number = this.#tcb.tid): DescriptorInfo | undefined {
    const entry = this.#kernel.threads.find(tid)?.ftEnt[fd];
    return entry ? this.#describe(fd, entry) : undefined;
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
