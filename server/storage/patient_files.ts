// Tries a file operation again while the host is only busy: on Windows a virus scanner or an indexer holds
// each new file for a moment, and any host can be short of descriptors. A flush is never tried again.

import { setTimeout as delay } from "node:timers/promises";
import { messageOf } from "../../core/fs/errors.ts";
import { denoFiles, type HostFile, type HostFiles } from "./host_files.ts";

const PAUSES_MS = [10, 20, 40, 80, 150, 300, 600, 800];

/** After a failed flush the host may have dropped the bytes, and yet report success the next time. */
export class FailedFlush extends Error {
  constructor(cause: unknown) {
    super(messageOf(cause), { cause });
  }
}

export function isOutOfDescriptors(error: unknown): boolean {
  return /too many open files/i.test(messageOf(error));
}

/** Windows says "access is denied" of a file that is held, too. Unix's error 13 means just what it says. */
function isBusy(error: unknown): boolean {
  const message = messageOf(error);
  if (error instanceof Deno.errors.PermissionDenied) return !/\(os error (1|13)\)/.test(message);
  return error instanceof Deno.errors.Busy || /\(os error (32|33|145|1224)\)/.test(message) ||
    isOutOfDescriptors(error);
}

export async function patiently<T>(operation: () => Promise<T>, mayPass = isBusy): Promise<T> {
  for (const pause of PAUSES_MS) {
    try {
      return await operation();
    } catch (error) {
      if (!mayPass(error)) throw error;
    }
    await delay(pause);
  }
  return await operation();
}

function markingFlushes(file: HostFile): HostFile {
  return { ...file, flush: () => file.flush().catch((error) => Promise.reject(new FailedFlush(error))) };
}

export interface PatientFiles extends HostFiles {
  /** The same operations, tried just once. */
  once: HostFiles;
}

export function patient(files: HostFiles = denoFiles): PatientFiles {
  return {
    once: files,
    read: (path) => patiently(() => files.read(path)),
    stat: (path) => patiently(() => files.stat(path)),
    create: (path, mode) => patiently(() => files.create(path, mode)).then(markingFlushes),
    reopen: (path) => patiently(() => files.reopen(path)).then(markingFlushes),
    tryLock: (path) => patiently(() => files.tryLock(path)),
    rename: (from, to) => patiently(() => files.rename(from, to)),
    link: (from, to) => patiently(() => files.link(from, to)),
    remove: (path) => patiently(() => files.remove(path)),
    list: (folder) => patiently(() => files.list(folder)),
    statFolder: (path) => patiently(() => files.statFolder(path)),
    createFolder: (path) => patiently(() => files.createFolder(path)),
    removeFolder: (path) => patiently(() => files.removeFolder(path)),
    // It opens the folder first, and only that can fail for want of a descriptor.
    flushFolder: (path) =>
      patiently(() => files.flushFolder(path), isOutOfDescriptors).catch((error) => {
        throw isOutOfDescriptors(error) ? error : new FailedFlush(error);
      }),
  };
}

export const hostFiles: PatientFiles = patient();
