// Gathers all that changes between `begin` and `end` into one step.

import type { Touched } from "../disk/transaction.ts";
import type { Observer } from "../fs/file_system.ts";
import type { EntryRow } from "../fs/file_table.ts";
import type { KernelEvent, Step, TableChange } from "./step.ts";

/** Whose step it is. */
export interface Author {
  readonly tid: number;
  readonly name: string;
}

export const THE_KERNEL: Author = { tid: -1, name: "" };

type Draft = Pick<Step, "tables" | "files" | "image" | "notice">;

/** What a step says about its call. */
export type Outcome = Pick<Step, "call" | "isSystemCall" | "args" | "file" | "value" | "error">;

export class Recorder implements Observer {
  readonly #reportEvent: (step: Step) => void;
  #draft: Draft = { tables: [], files: [] };
  #isRecording = false;

  constructor(reportEvent: (step: Step) => void) {
    this.#reportEvent = reportEvent;
  }

  begin(): void {
    if (this.#isRecording) throw new Error("Cannot start a system call: one is running");
    this.#isRecording = true;
  }

  end({ tid, name }: Author, outcome: Outcome, touched?: Touched): Step {
    const { call, isSystemCall, args, file, value, error } = outcome;
    const { tables, files, image, notice } = this.#draft;
    const { read = [], writes = [] } = touched ?? {};
    this.#draft = { tables: [], files: [] };
    this.#isRecording = false;
    return {
      tid,
      by: name,
      call,
      isSystemCall,
      args,
      file,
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
    this.begin();
    try {
      action();
    } finally {
      this.#reportEvent(this.end(author, { call: event, isSystemCall: false, args: [], value: 0 }));
    }
  }

  rowChanged(change: TableChange): void {
    this.#draft.tables.push(change);
  }

  entryChanged(before: EntryRow | undefined, after: EntryRow | undefined): void {
    this.rowChanged({ table: "entries", before, after });
  }

  fileChanged(change: Step["files"][number]): void {
    this.#draft.files.push(change);
  }

  imageReplaced(image: NonNullable<Step["image"]>): void {
    this.#draft.image = image;
  }

  announce(notice: string): void {
    this.#draft.notice = notice;
  }

  /** The call's writes were undone, so no file has changed after all. */
  forgetFileChanges(): void {
    this.#draft.files = [];
    this.#draft.notice = undefined;
  }
}
