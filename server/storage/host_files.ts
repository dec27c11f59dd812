// The operations on the host's files that storage rests on. Tests put other hosts in their place: one that
// loses power, and one with the rules of Windows.

import { SystemError } from "../../core/fs/errors.ts";
import type { FileInfo } from "../../core/room/folder.ts";

export interface HostFile {
  append(bytes: Uint8Array): Promise<void>;
  /** What was appended survives a power cut only after this. */
  flush(): Promise<void>;
  truncate(size: number): Promise<void>;
  close(): void;
}

export interface HostLock {
  /** False once its file has been removed or replaced. It then keeps nobody out. */
  isInPlace(): Promise<boolean>;
  close(): void;
}

export interface HostFiles {
  /** Undefined if there is no such file. */
  read(path: string): Promise<Uint8Array | undefined>;
  stat(path: string): Promise<FileInfo | undefined>;
  /** An empty file. `mode` applies if it is new. */
  create(path: string, mode?: number): Promise<HostFile>;
  /** A file that exists, to append to it. */
  reopen(path: string): Promise<HostFile>;
  /** Undefined if someone else has the lock. */
  tryLock(path: string): Promise<HostLock | undefined>;
  rename(from: string, to: string): Promise<void>;
  link(from: string, to: string): Promise<void>;
  remove(path: string): Promise<void>;
  /** The names in a folder. None if it does not exist. */
  list(folder: string): Promise<string[]>;
  /** When a folder was last changed. Undefined if it does not exist. */
  statFolder(path: string): Promise<{ modified: Date } | undefined>;
  createFolder(path: string): Promise<void>;
  /** With all that is in it. */
  removeFolder(path: string): Promise<void>;
  /** New names survive a power cut only after this. */
  flushFolder(path: string): Promise<void>;
}

/** How a file system says that it has no such operation. */
export const UNSUPPORTED = /not supported|not implemented|Inappropriate ioctl|Incorrect function/i;

/**
 * In append mode a file that someone has emptied stays short, and so gives that away. Windows does not let us
 * truncate a file in that mode.
 */
const APPENDING = { write: true, append: Deno.build.os !== "windows" };

export const denoFiles: HostFiles = {
  read: (path) => unlessMissing(Deno.readFile(path)),
  async stat(path) {
    // Every commit asks about the journal, and waiting here is quicker than handing that to another thread.
    const info = await unlessMissing(Promise.try(() => Deno.statSync(path)));
    if (!info) return undefined;
    if (!info.isFile) throw new SystemError("EINVAL", `${path} is not a plain file`);
    const modified = info.mtime ?? new Date(0);
    return { size: info.size, modified, identity: `${info.ino} ${info.size} ${modified.getTime()}` };
  },
  async create(path, mode) {
    const file = await Deno.open(path, { ...APPENDING, create: true, mode });
    file.truncateSync(0);
    return appender(file);
  },
  async reopen(path) {
    const file = await Deno.open(path, APPENDING);
    file.seekSync(0, Deno.SeekMode.End);
    return appender(file);
  },
  async tryLock(path) {
    const file = await Deno.open(path, { write: true, create: true });
    let lock: HostLock | undefined;
    try {
      const { ino } = await file.stat();
      const isInPlace = async () => (await unlessMissing(Deno.stat(path)))?.ino === ino;
      if (await file.tryLock(true)) lock = { isInPlace, close: () => file.close() };
      return lock;
    } finally {
      if (!lock) file.close();
    }
  },
  rename: (from, to) => Deno.rename(from, to),
  // A checkpoint renames right after this, and no round of the event loop may come between the two.
  link: (from, to) => Promise.try(() => Deno.linkSync(from, to)),
  remove: (path) => unlessMissing(Deno.remove(path)),
  list: async (folder) =>
    await unlessMissing(Array.fromAsync(Deno.readDir(folder), ({ name }) => name)) ?? [],
  async statFolder(path) {
    const info = await unlessMissing(Deno.stat(path));
    return info && { modified: info.mtime ?? new Date(0) };
  },
  createFolder: (path) => Deno.mkdir(path, { recursive: true }),
  removeFolder: (path) => unlessMissing(Deno.remove(path, { recursive: true })),
  async flushFolder(path) {
    if (Deno.build.os === "windows") return; // it cannot open a folder
    using folder = await Deno.open(path);
    await folder.sync().catch((error) => {
      // Shared folders often cannot flush one. Their servers store a name before they answer.
      if (!UNSUPPORTED.test(error.message) && !error.message.startsWith("Invalid argument")) throw error;
    });
  },
};

function appender(file: Deno.FsFile): HostFile {
  return {
    async append(bytes) {
      // A small write only reaches the page cache, which is quicker than handing it to another thread.
      const isSmall = bytes.length <= 256 * 1024;
      for (let at = 0; at < bytes.length;) {
        at += isSmall ? file.writeSync(bytes.subarray(at)) : await file.write(bytes.subarray(at));
      }
    },
    flush: () => file.syncData(),
    truncate: (size) => file.truncate(size),
    close: () => file.close(),
  };
}

export async function unlessMissing<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}
