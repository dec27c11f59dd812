// A kernel on a disk file: locked, recovered, journalled, and with a snapshot before each erasure.

import { basename, dirname } from "node:path";
import { isZero } from "../../core/base/bytes.ts";
import { Signal } from "../../core/base/signal.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { type BootOptions, Kernel } from "../../core/kernel/kernel.ts";
import { log } from "../../core/room/log.ts";
import { Snapshots } from "../../core/room/snapshots.ts";
import type { RoomStorage } from "../../core/room/storage.ts";
import { asSystemError } from "../failures.ts";
import { DiskStore } from "./disk_store.ts";
import type { HostFiles } from "./host_files.ts";
import { hostFolder, snapshotFolderOf } from "./host_folder.ts";
import { clearLeftovers } from "./leftovers.ts";
import { type DiskLock, lockDisk } from "./lock.ts";
import { realPath, timestamp } from "./paths.ts";
import { patient } from "./patient_files.ts";
import { type JournalDamage, journalPath, recover } from "./recovery.ts";
import { Rollback } from "./rollback.ts";
import { replaceWhole } from "./safe_writes.ts";

const CHECKPOINT_MS = 1000;

export interface MachineOptions extends Pick<BootOptions, "blocks" | "inodes" | "sharing"> {
  files?: HostFiles;
  /** Paces the long work that the room does for itself. */
  takeTurn?(): Promise<void>;
  /** Gets the kernel before anything is written. If it throws, the machine does not start. */
  onBoot?(kernel: Kernel): void;
}

export interface Machine extends RoomStorage {
  readonly store: DiskStore;
  warning: string | undefined;
}

/** Recovers a disk and boots a kernel whose every write goes to the store. */
export async function bootStored(
  path: string,
  { blocks, inodes, sharing, lock, snapshots, log, onBoot, ...host }: MachineOptions & {
    lock?: DiskLock;
    snapshots?: Snapshots;
    log?(line: string): void;
  } = {},
): Promise<Pick<Machine, "kernel" | "store" | "warning"> & { rollback: Rollback }> {
  const files = patient(host.files);
  const { image, damage, ...recovered } = await recover(path, files);
  const kernel = bootFrom(path, { blocks, inodes, sharing, image });
  onBoot?.(kernel);
  const warning = damage && await keepDamagedJournal(path, { damage, files });
  const saveSnapshot = snapshots && ((reason: string) => snapshots.saveAutomatic(reason, kernel));
  const store = new DiskStore(path, { files, lock, recovered, saveSnapshot, log, live: () => kernel.image });
  kernel.store = store;
  const rollback = new Rollback(kernel, store);
  await store.start({ isNew: isZero(image) });
  kernel.reclaim();
  return { kernel, store, rollback, warning };
}

/** A closure within `bootStored` would keep the image alive for as long as the machine runs. */
function bootFrom(path: string, options: BootOptions): Kernel {
  return naming(path, () => Kernel.mount(options));
}

/** The disk's folder must exist. */
export async function startMachine(disk: string, options: MachineOptions = {}): Promise<Machine> {
  const files = patient(options.files);
  const path = await realPath(disk);
  const lock = await lockDisk(path, files);
  try {
    const snapshots = new Snapshots(hostFolder(snapshotFolderOf(path), files), options.takeTurn);
    await snapshots.open();
    await clearLeftovers(path, files);
    const { kernel, store, rollback, warning } = await bootStored(path, { ...options, lock, snapshots, log });
    if (warning) log(`in ${dirname(path)}, ${warning}`);
    const timer = setInterval(() => store.checkpoint(), CHECKPOINT_MS);
    const notices = new Signal<string>();
    store.failed.listen(({ reason }) => notices.emit(reason));
    store.recovered.listen(() =>
      notices.emit("the server can save again, so the room is no longer read-only")
    );
    return {
      ...{ kernel, store, snapshots, warning, notices },
      whenDurable: (callback) => store.whenDurable(callback),
      watch: (thread) => rollback.watch(thread),
      folder: (name) => hostFolder(`${disk}.${name}`, files),
      explain: asSystemError,
      close() {
        clearInterval(timer);
        return snapshots.close().then(() => store.close()).finally(() => lock.release());
      },
    };
  } catch (error) {
    await lock.release();
    throw error;
  }
}

/** Copies are made, because the journal's own intact records are needed until a new one has them. */
async function keepDamagedJournal(
  disk: string,
  { damage: { message, journal, salvaged }, files }: { damage: JournalDamage; files: HostFiles },
): Promise<string> {
  const time = timestamp();
  const [journalCopy, diskCopy] = [`${journalPath(disk)}.damaged-${time}`, `${disk}.salvaged-${time}`];
  await replaceWhole(journalCopy, journal, { files });
  if (salvaged) await replaceWhole(diskCopy, salvaged, { files });
  return `${message}. The journal is kept as ${basename(journalCopy)}` +
    (salvaged ? `, and ${basename(diskCopy)} is a disk with those records, for threados fsck to check` : "");
}

/** Says which file an expected failure is about. */
export function naming<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof SystemError ? new SystemError(error.code, `${path}: ${error.message}`) : error;
  }
}
