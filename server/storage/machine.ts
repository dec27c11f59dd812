// A kernel on a disk file: locked, recovered, journalled, and with a snapshot before each erasure.

import { dirname } from "node:path";
import { blocksFor } from "../../core/disk/block_device.ts";
import { isZero } from "../../core/disk/bytes.ts";
import { messageOf, SystemError } from "../../core/fs/errors.ts";
import { type BootOptions, Kernel } from "../../core/kernel/kernel.ts";
import { log } from "../log.ts";
import { DiskStore } from "./disk_store.ts";
import { denoFiles, type HostFiles, makeFolder, unlessMissing } from "./host_files.ts";
import { lockDisk } from "./lock.ts";
import { recover } from "./recovery.ts";
import { SnapshotFolder } from "./snapshots.ts";

const CHECKPOINT_MS = 1000;

export interface MachineOptions extends Pick<BootOptions, "blocks" | "sharing"> {
  files?: HostFiles;
}

export interface Machine {
  kernel: Kernel;
  store: DiskStore;
  snapshots: SnapshotFolder;
  close(): Promise<void>;
}

/** Recovers a disk and boots a kernel whose every write goes to the store. */
export async function bootStored(
  path: string,
  { files = denoFiles, ...options }: MachineOptions = {},
): Promise<Pick<Machine, "kernel" | "store">> {
  const recovered = await recover(path, files);
  const kernel = naming(
    path,
    () => Kernel.boot({ ...options, image: recovered.image, sync: () => store.sync() }),
  );
  const store: DiskStore = new DiskStore(path, { files, recovered, live: () => kernel.image });
  kernel.events.committed.listen(({ blocks }) => store.noteWritten(blocks));
  kernel.events.replaced.listen(() => store.noteWritten(Array(blocksFor(kernel.image.length)).keys()));
  store.failed.listen(({ reason, image }) => kernel.freeze(image, reason));
  store.setAside.listen(log);
  await store.start({ isNew: isZero(recovered.image), hasStrangeJournal: recovered.hasStrangeJournal });
  return { kernel, store };
}

export async function startMachine(disk: string, options: MachineOptions = {}): Promise<Machine> {
  const path = await realPath(disk);
  await makeFolder(dirname(path));
  const unlock = await lockDisk(path);
  try {
    const { kernel, store } = await bootStored(path, options);
    const snapshots = new SnapshotFolder(path);
    kernel.events.erasing.listen((reason) =>
      store.commitAfter(snapshots.saveAutomatic(reason, kernel.image.slice()))
    );
    store.failed.listen(({ error }) => log(`${path} is now read-only: ${messageOf(error)}`));
    const timer = setInterval(() => store.checkpoint(), CHECKPOINT_MS);
    const close = () => {
      clearInterval(timer);
      return snapshots.close().then(() => store.close()).finally(unlock);
    };
    return { kernel, store, snapshots, close };
  } catch (error) {
    await unlock();
    throw error;
  }
}

/** Where a link leads, so that a checkpoint replaces the disk and not the link. */
export async function realPath(path: string): Promise<string> {
  return await unlessMissing(Deno.realPath(path)) ?? path;
}

/** Says which file an expected failure is about. */
export function naming<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof SystemError ? new SystemError(error.code, `${path}: ${error.message}`) : error;
  }
}
