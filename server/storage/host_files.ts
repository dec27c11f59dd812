// The few file operations that durability rests on. Tests put a disk that loses power in their place.

import { dirname } from "node:path";
import { SystemError } from "../../core/fs/errors.ts";
import { MAX_IMAGE_SIZE } from "../../core/fsck/mod.ts";
import { grouped } from "../../core/text.ts";

export interface HostFile {
  append(bytes: Uint8Array): Promise<void>;
  /** What was appended survives a power cut only after this. */
  flush(): Promise<void>;
  truncate(size: number): Promise<void>;
  close(): void;
}

export interface HostFiles {
  /** Undefined if there is no such file. */
  read(path: string): Promise<Uint8Array | undefined>;
  /** `identity` differs once the file has been written or replaced, but not after a rename. */
  stat(path: string): Promise<{ size: number; identity: string } | undefined>;
  /** An empty file. `mode` applies if it is new. */
  create(path: string, mode?: number): Promise<HostFile>;
  rename(from: string, to: string): Promise<void>;
  remove(path: string): Promise<void>;
  /** New names survive a power cut only after this. */
  flushFolder(path: string): Promise<void>;
}

export const denoFiles: HostFiles = {
  read: (path) => unlessMissing(Deno.readFile(path)),
  async stat(path) {
    const info = await unlessMissing(Deno.stat(path));
    if (info && !info.isFile) throw new SystemError("EINVAL", `${path} is not a plain file`);
    return info && { size: info.size, identity: `${info.ino} ${info.size} ${info.mtime?.getTime()}` };
  },
  async create(path, mode) {
    const file = await Deno.open(path, { write: true, create: true, truncate: true, mode });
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
  },
  rename: (from, to) => Deno.rename(from, to),
  remove: (path) => unlessMissing(Deno.remove(path)),
  async flushFolder(path) {
    if (Deno.build.os === "windows") return; // it cannot open a folder
    using folder = await Deno.open(path);
    await folder.sync();
  },
};

export async function unlessMissing<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

/** The entries of a folder. None if it does not exist. */
export async function listFolder(path: string): Promise<Deno.DirEntry[]> {
  return await unlessMissing(Array.fromAsync(Deno.readDir(path))) ?? [];
}

/** Makes a folder and those above it, so that they survive a power cut. */
export async function makeFolder(path: string): Promise<void> {
  if (await unlessMissing(Deno.stat(path))) return;
  await makeFolder(dirname(path));
  await Deno.mkdir(path, { recursive: true });
  await denoFiles.flushFolder(dirname(path));
}

interface Where {
  files?: HostFiles;
  mode?: number;
}

/** Writes and flushes a whole file. If that fails, nothing of it is left. */
export async function writeWhole(
  path: string,
  bytes: Uint8Array,
  { files = denoFiles, mode }: Where = {},
): Promise<void> {
  const file = await files.create(path, mode);
  try {
    await file.append(bytes);
    await file.flush();
  } catch (error) {
    await files.remove(path).catch(() => {});
    throw error;
  } finally {
    file.close();
  }
}

/** After a power cut the file holds the old bytes or the new, never a mixture. */
export async function replaceWhole(path: string, bytes: Uint8Array, where: Where = {}): Promise<void> {
  const { files = denoFiles } = where;
  await writeWhole(`${path}.tmp`, bytes, where);
  await files.rename(`${path}.tmp`, path);
  await files.flushFolder(dirname(path));
}

export function requireImageSize(path: string, size: number): void {
  if (size <= MAX_IMAGE_SIZE) return;
  throw new SystemError("EFBIG", `${path} has ${grouped(size)} bytes; the limit for a disk image is 16 MiB`);
}

/** The time, fit for a file's name. */
export function timestamp(): string {
  return new Date().toISOString().replace(/[-:.]/g, "");
}
