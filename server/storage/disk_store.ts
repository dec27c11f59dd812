// Keeps a disk in memory safe on the host's disk.
//
// Commit: the blocks that steps wrote go into one journal record, and one flush covers all those steps.
// Checkpoint: the disk file is replaced whole, and the journal starts again. Commits go on meanwhile.
//
// A checkpoint that fails is tried again. A commit that fails is undone, and nothing can be written until a
// checkpoint has succeeded. Only a failed flush, or the loss of the disk file to another, is for good.

import { dirname, sep } from "node:path";
import { concat } from "../../core/base/bytes.ts";
import { Signal } from "../../core/base/signal.ts";
import { blocksFor } from "../../core/disk/block_device.ts";
import {
  applyUpdate,
  blocksRecord,
  imageRecord,
  journalHeader,
  readUpdate,
} from "../../core/disk/journal.ts";
import { messageOf, SystemError } from "../../core/fs/errors.ts";
import type { Store } from "../../core/kernel/internals.ts";
import type { Step } from "../../core/kernel/step.ts";
import type { DurableCallback } from "../../core/room/storage.ts";
import { nextRound } from "../clock.ts";
import { causeOf } from "../failures.ts";
import { DiskFile } from "./disk_file.ts";
import { JournalFile, setJournalAside } from "./journal_file.ts";
import { DiskInUse, type DiskLock } from "./lock.ts";
import { timestamp } from "./paths.ts";
import { FailedFlush, type PatientFiles } from "./patient_files.ts";
import { journalPath, type Recovered } from "./recovery.ts";
import { replaceWhole } from "./safe_writes.ts";

/** A checkpoint writes the whole disk, so it starts early only once the journal is this much larger than that. */
const LARGE_JOURNAL = 4 * 1024 * 1024;

/** Past this size, commits wait for the checkpoint. */
const MAX_JOURNAL = 32 * 1024 * 1024;

/** The disk file is no longer ours. */
class Displaced extends Error {}

/** As much of a step as it takes to undo it. Its bytes are not needed, since the last durable disk is kept. */
export type UndurableStep = Pick<Step, "tid" | "call" | "args" | "tables">;

/** The steps that one flush covers, and who waits for it. */
class Batch {
  readonly blocks = new Set<number>();
  readonly steps: UndurableStep[] = [];
  readonly waiting: DurableCallback[] = [];
}

export interface StoreOptions {
  files: PatientFiles;
  lock?: DiskLock;
  recovered: Omit<Recovered, "image" | "damage">;
  /** The disk in memory, as it is now. */
  live(): Uint8Array;
  /** Starts to save the disk, which is about to be erased. */
  saveSnapshot?(reason: string): Promise<void>;
  log?(line: string): void;
}

export class DiskStore implements Store {
  /** The host cannot store any more. `image` is what it did store, and `undone` what came after that. */
  readonly failed: Signal<{ reason: string; image: Uint8Array; undone: UndurableStep[] }> = new Signal();
  /** It can again. */
  readonly recovered: Signal = new Signal();
  /** The disk's folder was deleted, and is there again, empty. */
  readonly folderRemade: Signal = new Signal();
  /** Why nothing can be written now. */
  failure: string | undefined;
  /** Why the last checkpoint failed, if it did. The disk file is then behind the journal. */
  checkpointError: Error | undefined;
  readonly #options: StoreOptions;
  readonly #disk: DiskFile;
  readonly #journal: JournalFile;
  #hasFailedForGood = false;
  /** The disk as of the last commit. */
  #durable: Uint8Array;
  #commits = 0;
  /** The blocks that the disk file may lack, each with the number of its last commit. */
  readonly #journalled: Map<number, number>;
  /** The batch that takes new writes, and the one that is being flushed. */
  #open: Batch | undefined;
  #flushing: Batch | undefined;
  /** Snapshots that must be saved before the next flush. */
  readonly #prerequisites: Promise<void>[] = [];
  #checkpointing: Promise<void> | undefined;

  constructor(path: string, options: StoreOptions) {
    const { files, recovered: { stored, replayed }, live } = options;
    this.#options = options;
    this.#disk = new DiskFile(path, { files, stored });
    this.#journal = new JournalFile(journalPath(path), files);
    this.#durable = live().slice();
    this.#journalled = new Map([...replayed].map((block) => [block, 0]));
  }

  /** Finishes recovery. `isNew` means that the disk was formatted just now. */
  async start({ isNew }: { isNew: boolean }): Promise<void> {
    if (this.#options.recovered.hasStrangeJournal) await this.#setJournalAside();
    if (isNew) {
      await this.#disk.writeDraft(this.#durable);
      await this.#disk.publishDraft();
    }
    await this.#restartJournal();
    await this.checkpoint();
  }

  commit({ tid, call, args, tables, writes, image }: Step): void {
    if (image || writes.length > 0) {
      const { blocks } = this.#open ??= this.#openBatch();
      for (const { block } of writes) blocks.add(block);
      for (let block = 0; image && block < blocksFor(image.after.length); block++) blocks.add(block);
    }
    // A step that only read may have seen what is not durable yet, so it shares the fate of that.
    (this.#open ?? this.#flushing)?.steps.push({ tid, call, args, tables });
  }

  /** Nothing that is written from now on becomes durable unless the snapshot does. */
  beforeErasing(reason: string): void {
    const saving = this.#options.saveSnapshot?.(reason);
    saving?.catch(() => {}); // the flush hears of it
    if (saving) this.#prerequisites.push(saving);
  }

  /**
   * The one way to wait for durability. It calls back, in order, once all that is committed so far is
   * durable, or has been undone.
   */
  whenDurable(callback: DurableCallback): void {
    const batch = this.#open ?? this.#flushing;
    if (batch) batch.waiting.push(callback);
    else callback(undefined);
  }

  /** Brings the disk file up to date with all that is written so far. */
  async sync(): Promise<void> {
    await new Promise((resolve) => this.whenDurable(resolve));
    await this.#checkpointing;
    await this.checkpoint();
    if (this.failure) throw new SystemError("EIO", this.failure);
    if (!this.checkpointError) return;
    const cause = this.#causeOf(this.checkpointError);
    throw new SystemError(
      "EIO",
      `the journal has every change, but the disk file cannot be replaced: ${cause}`,
    );
  }

  /** Call this regularly. With nothing to write, it looks whether the files are still there, and ours. */
  checkpoint(): Promise<void> {
    return this.#checkpointing ??= this.#checkpoint()
      .catch((error) => this.#postponeCheckpoint(error))
      .finally(() => this.#checkpointing = undefined);
  }

  /** Leaves the disk file alone and complete if it can, and otherwise with its journal. */
  async close(): Promise<void> {
    await Promise.allSettled(this.#prerequisites);
    const isComplete = await this.sync().then(() => true, () => false);
    await this.#journal.exclusively(async () => {
      this.#journal.close();
      // A journal that stays adds nothing to the disk file, and does no harm.
      if (isComplete) await this.#options.files.remove(this.#journal.path).catch(() => {});
    });
  }

  #openBatch(): Batch {
    this.#flushSoon();
    return new Batch();
  }

  async #flushSoon(): Promise<void> {
    await nextRound(); // calls that have already arrived join this batch
    if (this.#journal.size > MAX_JOURNAL) await this.checkpoint();
    await this.#journal.exclusively(() => this.#flush().catch((error) => this.#fail(error)));
    if (this.#journal.size > this.#durable.length + LARGE_JOURNAL) this.checkpoint();
  }

  async #flush(): Promise<void> {
    if (this.#journal.size > MAX_JOURNAL && !this.failure) await this.#restartJournal();
    while (this.#prerequisites.length > 0) await this.#prerequisites.shift();
    const batch = this.#open;
    if (!batch) return; // a failure has undone it
    const record = blocksRecord(this.#options.live(), batch.blocks);
    this.#flushing = batch;
    this.#open = undefined;

    await this.#append(record);
    if (this.failure) return;
    this.#durable = applyUpdate(this.#durable, readUpdate(record));
    this.#commits++;
    for (const block of batch.blocks) this.#journalled.set(block, this.#commits);
    for (const callback of batch.waiting) callback(undefined);
    this.#flushing = undefined;
  }

  async #append(record: Uint8Array): Promise<void> {
    if (await this.#journal.append(record)) return;
    await this.#replaceLostJournal();
    if (!await this.#journal.append(record)) throw new Error("the journal is deleted again and again");
  }

  async #checkpoint(): Promise<void> {
    if (this.#hasFailedForGood) return;
    await this.#withJournal(() => this.#renewLock());
    if (!await this.#hasDiskFile() || this.#journalled.size > 0) await this.#replaceDiskFile();
    await this.#withJournal(async () => {
      if (!await this.#journal.isInPlace()) await this.#replaceLostJournal();
      if (this.checkpointError || this.failure) {
        this.#options.log?.(`${this.#disk.path} can be written again`);
      }
      this.checkpointError = undefined;
      if (!this.failure || this.#hasFailedForGood) return;
      this.failure = undefined;
      this.recovered.emit();
    });
  }

  async #replaceDiskFile(): Promise<void> {
    const commits = this.#commits;
    const name = await this.#disk.writeDraft(this.#durable.slice());
    // From here on the journal extends either image, so the power may fail on either side of the rename.
    await this.#withJournal(() => this.#append(imageRecord(name)));
    await this.#disk.publishDraft(() => this.#hasDiskFile().then(() => this.#requireUsable()));
    await this.#withJournal(() => {
      for (const [block, commit] of this.#journalled) if (commit <= commits) this.#journalled.delete(block);
      return this.#restartJournal();
    });
  }

  /** A failed flush fails the store before the journal is let go, so that no commit follows it. */
  #withJournal(step: () => Promise<void>): Promise<void> {
    return this.#journal.exclusively(async () => {
      this.#requireUsable();
      await step().catch((error) => {
        if (error instanceof FailedFlush) this.#fail(error);
        throw error;
      });
    });
  }

  #requireUsable(): void {
    if (this.#hasFailedForGood) throw new SystemError("EIO", this.failure!);
  }

  #restartJournal(): Promise<void> {
    const [first, ...others] = this.#disk.possibleImages;
    const blocks = new Set(this.#journalled.keys());
    const carried = blocks.size > 0 ? [blocksRecord(this.#durable, blocks)] : [];
    return this.#journal.restart(concat([journalHeader(first), ...others.map(imageRecord), ...carried]));
  }

  async #replaceLostJournal(): Promise<void> {
    await this.#renewLock(); // it may be another server's journal by now
    await this.#restartJournal();
    this.#options.log?.(`${this.#journal.path} was missing or incomplete, and has been written again`);
  }

  async #renewLock(): Promise<void> {
    await this.#options.lock?.renew(() => this.folderRemade.emit()).catch(async (error) => {
      if (!(error instanceof DiskInUse)) throw error;
      throw await this.#giveWay("the lock file was deleted, and another ThreadOS has taken the disk file");
    });
  }

  /** Throws if someone has copied another disk over ours. */
  async #hasDiskFile(): Promise<boolean> {
    const state = await this.#disk.look();
    if (state !== "foreign") return state === "ours";
    const error = await this.#giveWay("another file was copied over the disk file");
    await this.#journal.exclusively(() => this.#setJournalAside());
    throw error;
  }

  /** The other disk stays where it is, and ours is saved beside it. */
  async #giveWay(cause: string): Promise<Displaced> {
    const suffix = `.displaced-${timestamp()}`;
    const error = new Displaced(`${cause}; this disk is kept beside it, as *${suffix}`);
    this.#fail(error);
    await replaceWhole(this.#disk.path + suffix, this.#durable, this.#options);
    return error;
  }

  async #setJournalAside(): Promise<void> {
    const aside = await setJournalAside(this.#disk.path, this.#options.files);
    this.#options.log?.(
      `the journal belongs to another image than ${this.#disk.path}, so it is now ${aside}`,
    );
  }

  #postponeCheckpoint(error: Error): void {
    if (error instanceof FailedFlush) this.#fail(error);
    if (error.message !== this.checkpointError?.message && !(error instanceof Displaced)) {
      this.#options.log?.(`${this.#disk.path} cannot be brought up to date: ${error.message}`);
    }
    this.checkpointError = error;
  }

  #fail(error: unknown): void {
    if (this.#hasFailedForGood) return;
    this.#hasFailedForGood = error instanceof FailedFlush || error instanceof Displaced;
    const until = this.#hasFailedForGood ? "until a restart" : "for now";
    const reason = `the room is read-only ${until}, because the server cannot save: ${this.#causeOf(error)}`;
    this.#options.log?.(`${this.#disk.path} is read-only ${until}: ${messageOf(error)}`);
    this.failure = reason;
    const lost = [this.#flushing, this.#open].filter((batch) => batch !== undefined);
    this.#flushing = this.#open = undefined;
    this.#prerequisites.length = 0;
    this.failed.emit({ reason, image: this.#durable.slice(), undone: lost.flatMap(({ steps }) => steps) });
    for (const callback of lost.flatMap(({ waiting }) => waiting)) callback(reason);
  }

  /** Users do not learn where the server keeps its files. */
  #causeOf(error: unknown): string {
    return causeOf(error).replaceAll(dirname(this.#disk.path) + sep, "");
  }
}
