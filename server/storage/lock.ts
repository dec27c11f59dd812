// One writer for a disk. The operating system holds the lock, so it goes when its process does.
// It is on a file of its own, because each checkpoint puts a new file in the disk's place.

import { dirname } from "node:path";
import { SystemError } from "../../core/fs/errors.ts";
import type { HostFiles, HostLock } from "./host_files.ts";
import { makeFolder } from "./safe_writes.ts";

export class DiskInUse extends SystemError {
  constructor(disk: string) {
    super("EBUSY", `${disk} is in use: another ThreadOS has locked it`);
  }
}

export interface DiskLock {
  /** Locks again if someone has removed the lock's file or its folder. Throws DiskInUse if another was quicker. */
  renew(onFolderRemade: () => void): Promise<void>;
  release(): Promise<void>;
}

function lockPath(disk: string): string {
  return `${disk}.lock`;
}

/** For a file that is probably no disk, and so should get no lock file. */
export async function requireUnlocked(file: string, files: HostFiles): Promise<void> {
  if (await files.stat(lockPath(file))) (await take(file, files)).close();
}

export async function lockDisk(disk: string, files: HostFiles): Promise<DiskLock> {
  let lock = await take(disk, files);
  return {
    async renew(onFolderRemade) {
      if (await lock.isInPlace()) return;
      if (!await files.statFolder(dirname(disk))) await makeFolder(dirname(disk), files).then(onFolderRemade);
      const fresh = await take(disk, files);
      lock.close();
      lock = fresh;
    },
    async release() {
      // A file that stays behind does no harm.
      await lock.isInPlace().then((isOurs) => isOurs ? files.remove(lockPath(disk)) : undefined).catch(
        () => {},
      );
      lock.close();
    },
  };
}

async function take(disk: string, files: HostFiles): Promise<HostLock> {
  while (true) {
    const lock = await files.tryLock(lockPath(disk));
    if (!lock) throw new DiskInUse(disk);
    // The last holder removes the file. If it did so just now, this lock guards nothing.
    if (await lock.isInPlace()) return lock;
    lock.close();
  }
}
