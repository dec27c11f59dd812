// Gathers all that changes between `begin` and `end` into one step.

import type { Signal } from "../base/signal.ts";
import type { Touched, TransactionalDisk } from "../disk/transaction.ts";
import type { FileObserver } from "../fs/file_system.ts";
import type { EntryRow } from "../fs/file_table.ts";
import type { Counters, KernelEvent, Step, TableChange } from "./step.ts";

/** Whose step it is. */
export interface Author {
  readonly tid: number;
  readonly name: string;
}

export const THE_KERNEL: Author = { tid: -1, name: "" };

type Gathered = Pick<Step, "tables" | "files" | "image" | "notice">;

/** What a step says about its call. */
type CallSummary = Pick<Step, "call" | "isSystemCall" | "args" | "file" | "channel" | "value" | "error">;

interface RecorderHost {
  readonly steps: Signal<Step>;
  readonly counters: Counters;
  readonly disk: TransactionalDisk;
  readonly store: { commit(step: Step): void } | undefined;
}

export class Recorder implements FileObserver {
  readonly #kernel: RecorderHost;
  #countersBefore!: Counters;
  #gathered: Gathered = { tables: [], files: [] };
  #isRecording = false;

  constructor(kernel: RecorderHost) {
    this.#kernel = kernel;
  }

  begin(): void {
    if (this.#isRecording) throw new Error("Cannot start a system call: one is running");
    this.#isRecording = true;
    this.#countersBefore = this.#kernel.counters;
  }

  end({ tid, name }: Author, summary: CallSummary, touched?: Touched): Step {
    const { call, isSystemCall, args, file, channel, value, error } = summary;
    const { tables, files, image, notice } = this.#gathered;
    const before = this.#countersBefore;
    const after = this.#kernel.counters;
    if (before.lastTid !== after.lastTid || before.lastId !== after.lastId) {
      tables.push({ table: "counters", before, after });
    }
    const { read = [], writes = [] } = touched ?? {};
    this.#gathered = { tables: [], files: [] };
    this.#isRecording = false;
    return {
      tid,
      by: name,
      call,
      isSystemCall,
      args,
      file,
      channel,
      value,
      error,
      read,
      writes,
      image,
      tables,
      files,
      notice,
    };
  }

  /** Ends a call without a step. What it did to the tables goes into the next step. */
  abandon(): void {
    this.#isRecording = false;
  }

  /** Makes a step of what `action` changes. Within another step, it is just a part of that one. */
  event(event: KernelEvent, author: Author, action: () => void): void {
    if (this.#isRecording) return action();
    // A thread's end may be the last close of a deleted file, which frees blocks.
    const { disk, store, steps } = this.#kernel;
    const touched: Touched = { read: [], writes: [] };
    this.begin();
    try {
      disk.transact(touched, action);
    } finally {
      const step = this.end(author, { call: event, isSystemCall: false, args: [], value: 0 }, {
        ...touched,
        read: [],
      });
      if (step.writes.length > 0) store?.commit(step);
      steps.emit(step);
    }
  }

  rowChanged(change: TableChange): void {
    this.#gathered.tables.push(change);
  }

  entryChanged(before: EntryRow | undefined, after: EntryRow | undefined): void {
    this.rowChanged({ table: "entries", before, after });
  }

  fileChanged(change: Step["files"][number]): void {
    this.#gathered.files.push(change);
  }

  imageReplaced(image: NonNullable<Step["image"]>): void {
    this.#gathered.image = image;
  }

  announce(notice: string): void {
    this.#gathered.notice = notice;
  }

  /** The call's writes were undone, so no file has changed after all. */
  forgetFileChanges(): void {
    this.#gathered.files = [];
    this.#gathered.notice = undefined;
  }
}
