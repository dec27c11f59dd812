// One writer for a disk. The operating system holds the lock, so it goes when its process does.
// It is on a file of its own, because each checkpoint puts a new file in the disk's place.

import { SystemError } from "../../core/fs/errors.ts";
import { unlessMissing } from "./host_files.ts";

export class DiskInUse extends SystemError {
  constructor(disk: string) {
    super("EBUSY", `${disk} is in use: another ThreadOS has locked it`);
  }
}

function lockPath(disk: string): string {
  return `${disk}.lock`;
}

/** For a file that is probably no disk, and so should get no lock file. */
export async function requireUnlocked(file: string): Promise<void> {
  if (!await unlessMissing(Deno.stat(lockPath(file)))) return;
  using lock = await Deno.open(lockPath(file));
  if (!await lock.tryLock(true)) throw new DiskInUse(file);
}

/** Returns the function that unlocks. */
export async function lockDisk(disk: string): Promise<() => Promise<void>> {
  const path = lockPath(disk);
  while (true) {
    const file = await Deno.open(path, { write: true, create: true });
    if (!await file.tryLock(true)) {
      file.close();
      throw new DiskInUse(disk);
    }
    // The last holder removes the file. If it did so just now, this lock guards nothing.
    if ((await unlessMissing(Deno.stat(path)))?.ino === (await file.stat()).ino) {
      return () => Deno.remove(path).catch(() => {}).finally(() => file.close());
    }
    file.close();
  }
}
