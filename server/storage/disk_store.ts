// Keeps a disk in memory safe on the host's disk.
//
// Commit: the blocks that calls wrote go into one journal record, and one flush covers all those calls.
// Checkpoint: the disk file is replaced whole, and the journal starts again. Commits go on meanwhile.

import { dirname } from "node:path";
import { concat } from "../../core/disk/bytes.ts";
import {
  applyUpdate,
  blocksRecord,
  imageRecord,
  journalHeader,
  readUpdate,
} from "../../core/disk/journal.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { MAX_IMAGE_SIZE } from "../../core/fsck/mod.ts";
import { Signal } from "../../core/kernel/signal.ts";
import { causeOf } from "../failures.ts";
import { nextRound } from "../turn.ts";
import { type HostFiles, replaceWhole, timestamp, writeWhole } from "./host_files.ts";
import { JournalFile, setJournalAside } from "./journal_file.ts";
import { journalPath, nameOfImage, type Recovered } from "./recovery.ts";

/** Past the first size a checkpoint starts early. Past the second, commits wait for it. */
const LARGE_JOURNAL = 4 * 1024 * 1024;
const MAX_JOURNAL = 32 * 1024 * 1024;

export interface StoreOptions {
  files: HostFiles;
  recovered: Recovered;
  /** The disk in memory, as it is now. */
  live(): Uint8Array;
}

export class DiskStore {
  /** The host cannot store any more. `image` is what it did store. */
  readonly failed: Signal<{ reason: string; error: unknown; image: Uint8Array }> = new Signal();
  /** Something was moved out of harm's way. The value is for the log. */
  readonly setAside: Signal<string> = new Signal();
  failure: string | undefined;
  readonly #path: string;
  readonly #files: HostFiles;
  readonly #live: () => Uint8Array;
  readonly #journal: JournalFile;
  #stored: Recovered["stored"];
  /** The disk as of the last commit. */
  #durable: Uint8Array;
  #uncommitted = new Set<number>();
  #sinceCheckpoint: Set<number>;
  /** Who waits for the next commit, and who for the one that is being flushed. */
  #waiting: (() => void)[] = [];
  #flushing: (() => void)[] | undefined;
  readonly #prerequisites: Promise<void>[] = [];
  #checkpointing: Promise<void> | undefined;

  constructor(path: string, { files, recovered, live }: StoreOptions) {
    this.#path = path;
    this.#files = files;
    this.#live = live;
    this.#journal = new JournalFile(journalPath(path), files);
    this.#stored = recovered.stored;
    this.#durable = live().slice();
    this.#sinceCheckpoint = recovered.replayed;
  }

  /** Finishes recovery. `isNew` means that the disk was formatted just now. */
  async start({ isNew, hasStrangeJournal }: { isNew: boolean; hasStrangeJournal: boolean }): Promise<void> {
    if (hasStrangeJournal) await this.#setJournalAside();
    if (isNew) {
      await replaceWhole(this.#path, this.#durable, { files: this.#files });
      this.#stored = { name: await nameOfImage(this.#durable), identity: undefined };
    }
    await this.#restartJournal();
    await this.checkpoint();
  }

  noteWritten(blocks: Iterable<number>): void {
    const isFirst = this.#uncommitted.size === 0;
    for (const block of blocks) this.#uncommitted.add(block);
    if (isFirst) this.#commitSoon();
  }

  /** Nothing that is written from now on is committed before `prerequisite` is done. */
  commitAfter(prerequisite: Promise<void>): void {
    this.#prerequisites.push(prerequisite.catch((error) => this.#fail(error)));
  }

  /** Calls back, in order, once all that is written so far is durable, or `failure` is set. */
  whenSettled(callback: () => void): void {
    if (this.#uncommitted.size > 0) this.#waiting.push(callback);
    else if (this.#flushing) this.#flushing.push(callback);
    else callback();
  }

  settled(): Promise<void> {
    return new Promise((resolve) => this.whenSettled(resolve));
  }

  /** Brings the disk file up to date with all that is written so far. */
  async sync(): Promise<void> {
    await this.settled();
    await this.#checkpointing;
    await this.checkpoint();
    if (this.failure) throw new SystemError("EIO", this.failure);
  }

  /** Call this regularly. With nothing to write, it looks whether the disk file is still ours. */
  checkpoint(): Promise<void> {
    return this.#checkpointing ??= this.#checkpoint()
      .catch((error) => this.#fail(error))
      .finally(() => this.#checkpointing = undefined);
  }

  /** Leaves the disk file alone and complete, unless the store has failed. */
  async close(): Promise<void> {
    await Promise.all(this.#prerequisites);
    await this.sync().catch(() => {});
    await this.#journal.exclusively(async () => {
      this.#journal.close();
      if (!this.failure) await this.#files.remove(this.#journal.path);
    });
  }

  async #commitSoon(): Promise<void> {
    await nextRound(); // calls that have already arrived join this commit
    if (this.#journal.size > MAX_JOURNAL) await this.checkpoint();
    await this.#journal.exclusively(() => this.#commit().catch((error) => this.#fail(error)));
    if (this.#journal.size > LARGE_JOURNAL) this.checkpoint();
  }

  async #commit(): Promise<void> {
    while (this.#prerequisites.length > 0) await this.#prerequisites.shift();
    if (this.failure) return;
    const blocks = this.#uncommitted;
    const record = blocksRecord(this.#live(), blocks);
    this.#uncommitted = new Set();
    this.#flushing = this.#waiting;
    this.#waiting = [];

    await this.#journal.append(record);
    if (this.failure) return;
    this.#durable = applyUpdate(this.#durable, readUpdate(record));
    for (const block of blocks) this.#sinceCheckpoint.add(block);
    this.#release();
  }

  #release(): void {
    for (const callback of this.#flushing ?? []) callback();
    this.#flushing = undefined;
  }

  async #checkpoint(): Promise<void> {
    if (this.failure) return;
    if (await this.#lookAtDiskFile() === "ours" && this.#sinceCheckpoint.size === 0) return;
    const image = this.#durable.slice();
    this.#sinceCheckpoint = new Set();

    const temporary = `${this.#path}.tmp`;
    const [name] = await Promise.all([
      nameOfImage(image),
      writeWhole(temporary, image, { files: this.#files }),
    ]);
    const identity = (await this.#files.stat(temporary))?.identity;
    // From here on the journal extends either image, so the power may fail on either side of the rename.
    await this.#journal.exclusively(() => this.#unlessFailed(() => this.#journal.append(imageRecord(name))));
    await this.#lookAtDiskFile();
    await this.#unlessFailed(() => this.#files.rename(temporary, this.#path));
    this.#stored = { name, identity };
    await this.#files.flushFolder(dirname(this.#path));
    await this.#journal.exclusively(() => this.#unlessFailed(() => this.#restartJournal()));
  }

  /** Fails the store before the journal is let go, so that no commit follows a step that went wrong. */
  async #unlessFailed(step: () => Promise<void>): Promise<void> {
    if (!this.failure) await step().catch((error) => this.#fail(error));
    if (this.failure) throw new SystemError("EIO", this.failure);
  }

  #restartJournal(): Promise<void> {
    const carried = this.#sinceCheckpoint.size > 0
      ? [blocksRecord(this.#durable, this.#sinceCheckpoint)]
      : [];
    return this.#journal.restart(concat([journalHeader(this.#stored.name), ...carried]));
  }

  /** If someone has copied another disk over ours, theirs stays, ours is saved beside it, and this throws. */
  async #lookAtDiskFile(): Promise<"ours" | "missing"> {
    const info = await this.#files.stat(this.#path);
    if (!info) return "missing";
    if (info.identity === this.#stored.identity) return "ours";
    const bytes = info.size <= MAX_IMAGE_SIZE ? await this.#files.read(this.#path) : undefined;
    if (bytes && await nameOfImage(bytes) === this.#stored.name) {
      this.#stored.identity = info.identity;
      return "ours";
    }

    const suffix = `.displaced-${timestamp()}`;
    const error = new Error(
      `another file was copied over the disk file; this disk is kept beside it, as *${suffix}`,
    );
    this.#fail(error);
    await replaceWhole(this.#path + suffix, this.#durable, { files: this.#files });
    await this.#journal.exclusively(() => this.#setJournalAside());
    throw error;
  }

  async #setJournalAside(): Promise<void> {
    const aside = await setJournalAside(this.#path, this.#files);
    this.setAside.emit(`the journal belongs to another image than ${this.#path}, so it is now ${aside}`);
  }

  // No flush is tried again: after one has failed, the host may have dropped the bytes and yet report success.
  #fail(error: unknown): void {
    if (this.failure) return;
    this.failure = `the room is read-only until a restart, because the server cannot save: ${causeOf(error)}`;
    this.#uncommitted = new Set();
    this.#flushing = [...this.#flushing ?? [], ...this.#waiting.splice(0)];
    this.failed.emit({ reason: this.failure, error, image: this.#durable.slice() });
    this.#release();
  }
}
