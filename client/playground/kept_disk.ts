// Keeps a playground's disk in the browser. As on a server, a command is answered only once its changes are stored.
// A tab that finds its stored disk changed by another tab leaves that alone, and goes on with one of its own.

import { type Signal, signal } from "@preact/signals";
import { randomId } from "../../core/base/ids.ts";
import { Signal as Emitter } from "../../core/base/signal.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { type BootOptions, Kernel } from "../../core/kernel/kernel.ts";
import { memoryStorage, type RoomStorage, type WhenDurable } from "../../core/room/storage.ts";
import { plural } from "../../core/text/mod.ts";
import { PAGE_CLOCK } from "../local/clock.ts";
import { session } from "../ui/storage.ts";
import { ImageDatabase, type KeptImage } from "./database.ts";
import { SnapshotFolder } from "./snapshot_folder.ts";

const ADVICE =
  "All else works, but your changes last only as long as this page. Download the disk to keep them.";

/** By the name of the browser's error. */
const CAUSES: Record<string, string> = {
  QuotaExceededError: "This browser's storage is full",
  VersionError: "A later version of this playground has stored its disk here, which is left alone",
};

export interface KeptDiskOptions {
  /** What the browser stores for this address is stored under this. */
  storageName: string;
  /** Tells this playground from others that have had its address. */
  startId: string;
  start: BootOptions;
}

export class KeptDisk {
  /** Why the browser does not keep the disk, while it does not. */
  readonly problem: Signal<string | undefined> = signal();
  readonly #options: KeptDiskOptions;
  readonly #database: ImageDatabase;
  readonly #folder: SnapshotFolder;
  readonly #notices = new Emitter<string>();
  /** The tab remembers there which disk is its own. */
  readonly #item: string;
  /** As this tab last read or wrote it. */
  #stored: KeptImage | undefined;
  #storage!: RoomStorage;
  #hasChanged = false;
  #isSaving = false;
  #isLacking = false;
  readonly #waiting: Parameters<WhenDurable>[0][] = [];

  constructor(options: KeptDiskOptions) {
    this.#options = options;
    this.#item = `threados.disk.v1 ${options.storageName} ${options.startId}`;
    this.#database = new ImageDatabase(`threados.playground ${options.storageName}`);
    this.#folder = new SnapshotFolder(this.#database, {
      ownDisk: () => this.#stored?.file.path,
      onUnkept: () =>
        this.#notices.emit(
          "This browser has not stored that snapshot, so it lasts only as long as this page.",
        ),
    });
  }

  /** Nothing has been done on this disk yet. */
  get isNew(): boolean {
    return !this.#stored && !this.#isSaving && !this.#isLacking;
  }

  /** Closing the page now would lose changes. */
  get isAtRisk(): boolean {
    return this.#isLacking;
  }

  /** The disk that this tab had before a reload, or else the one that was changed last, or else a new one. */
  async open(): Promise<RoomStorage> {
    const { start, startId } = this.#options;
    try {
      const files = await this.#database.files();
      const disks = files.filter(({ tab }) => tab).sort((a, b) => +b.modified - +a.modified);
      const fitting = disks.filter(({ tab }) => tab!.start === startId);
      const own = fitting.find(({ path }) => path === session.get(this.#item)) ?? fitting.at(0);
      const stored = own && await this.#database.read(own.path);
      const { ruleSet: rules, sharing } = stored?.file.tab ?? {};
      const kernel = Kernel.boot(stored ? { image: stored.bytes, rules, sharing } : start);
      if (stored) this.#remember(stored);
      return this.#storageOn(kernel, noteOn(disks.length - (stored ? 1 : 0)));
    } catch (error) {
      this.problem.value = problemOf(error);
      return this.#storageOn(Kernel.boot(start), this.problem.value);
    }
  }

  /** Call it once the room on the old disk is closed. */
  startOver(): RoomStorage {
    const storage = this.#storageOn(Kernel.boot(this.#options.start), this.problem.value);
    this.#saveSoon();
    return storage;
  }

  #storageOn(kernel: Kernel, warning: string | undefined): RoomStorage {
    const whenDurable: WhenDurable = (callback) =>
      this.#isSaving ? void this.#waiting.push(callback) : callback(undefined);
    let { rules } = kernel;
    kernel.steps.listen(({ writes, image }) => {
      const hasNewRules = kernel.rules.ruleSet !== rules.ruleSet || kernel.sharing !== rules.sharing;
      if (writes.length > 0 || image || hasNewRules) this.#saveSoon();
      rules = kernel.rules;
    });
    const storage = memoryStorage(kernel, this.#folder);
    return this.#storage = {
      ...storage,
      warning,
      notices: this.#notices,
      whenDurable,
      watch: () => whenDurable,
    };
  }

  async #saveSoon(): Promise<void> {
    this.#hasChanged = true;
    if (this.#isSaving) return;
    this.#isSaving = true;
    while (this.#hasChanged || this.#waiting.length > 0) {
      // One write takes all the changes of a turn. A disk that was erased must be in its snapshot by then.
      await PAGE_CLOCK.nextRound();
      await this.#storage.snapshots.settled();
      const served = this.#waiting.splice(0);
      if (this.#hasChanged) await this.#save();
      for (const callback of served) callback(undefined);
    }
    this.#isSaving = false;
  }

  async #save(): Promise<void> {
    this.#hasChanged = false;
    const { image, rules: { ruleSet, sharing } } = this.#storage.kernel;
    const disk = { bytes: image.slice(), tab: { start: this.#options.startId, ruleSet, sharing } };
    const [known, before] = [this.#stored, this.problem.peek()];
    try {
      const written = known && await this.#database.write({ ...disk, path: known.file.path }, known);
      this.#remember(
        written ?? (await this.#database.write({ ...disk, path: `tab-${randomId().slice(0, 6)}.disk` }))!,
      );
      if (known && !written) {
        this.#notices.emit(
          "Another tab has changed this disk too, so each tab now keeps its own. snapshot list shows the other.",
        );
      }
      this.problem.value = undefined;
    } catch (error) {
      this.problem.value = problemOf(error);
    }
    this.#isLacking = this.problem.peek() !== undefined;
    if (this.problem.peek() !== before) {
      this.#notices.emit(this.problem.peek() ?? "This browser keeps the disk again.");
    }
  }

  #remember(stored: KeptImage): void {
    this.#stored = stored;
    session.set(this.#item, stored.file.path);
  }
}

function noteOn(others: number): string | undefined {
  if (others === 0) return undefined;
  const origin = "from another tab, or from an earlier playground at this address";
  return `This browser also has ${plural(others, "disk")} ${origin}. See snapshot list.`;
}

function problemOf(error: unknown): string {
  const cause = error instanceof SystemError
    ? "The disk that this browser had stored cannot be read"
    : CAUSES[(error as Error).name] ?? "This browser's storage is blocked here";
  return `${cause}, so the disk is not saved. ${ADVICE}`;
}
