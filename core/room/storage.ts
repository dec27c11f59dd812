// Where a room's disk and its other files are kept. A server gives it the host's files. Without one, it has memory.

import type { Signal } from "../base/signal.ts";
import type { SystemError } from "../fs/errors.ts";
import { Kernel } from "../kernel/kernel.ts";
import type { TCB } from "../kernel/tcb.ts";
import { type Folder, MemoryFolder } from "./folder.ts";
import { blameBug, logBug } from "./log.ts";
import { type SnapshotFiles, Snapshots } from "./snapshots.ts";

/** `failure` says why, if what was waited for has been undone. */
export type DurableCallback = (failure: string | undefined) => void;

export type WhenDurable = (callback: DurableCallback) => void;

export interface RoomStorage {
  /** It runs on the stored disk. */
  readonly kernel: Kernel;
  readonly snapshots: Snapshots;
  /** What users should know about the recovery. */
  readonly warning?: string;
  /** What everyone should hear, such as that the disk cannot be saved. */
  readonly notices?: Signal<string>;
  /** Calls back, in order, once all that is committed so far is durable, or has been undone. */
  readonly whenDurable: WhenDurable;
  /** `whenDurable` for work that starts now and may span many commits. It fails if any of that work was undone. */
  watch(thread?: TCB): WhenDurable;
  /** A folder of that name beside the disk, for what a feature keeps. */
  folder(name: string): Folder;
  /** What to tell a user of something that was thrown. */
  explain(error: unknown): SystemError;
  close(): Promise<void>;
}

/** Nothing of it outlasts the program, unless its snapshots are given a folder that does. */
export function memoryStorage(
  kernel: Kernel = Kernel.boot(),
  folder: SnapshotFiles = new MemoryFolder(),
): RoomStorage {
  const snapshots = new Snapshots(folder);
  const folders: Record<string, Folder> = {};
  const whenDurable: WhenDurable = (callback) => callback(undefined);
  kernel.store = {
    commit() {},
    beforeErasing: (reason) => void snapshots.saveAutomatic(reason, kernel).catch(logBug),
    sync: () => Promise.resolve(),
  };
  return {
    kernel,
    snapshots,
    whenDurable,
    watch: () => whenDurable,
    folder: (name) => folders[name] ??= new MemoryFolder(),
    explain: blameBug,
    close: () => snapshots.close(),
  };
}
