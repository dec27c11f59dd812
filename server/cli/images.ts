// Opens disk images and other files for the subcommands that work without a server.

import { dirname, resolve } from "node:path";
import { gunzip, isGzip } from "../../core/base/gzip.ts";
import { MemoryDisk } from "../../core/disk/memory_disk.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { MAX_IMAGE_SIZE } from "../../core/fsck/mod.ts";
import { Kernel } from "../../core/kernel/kernel.ts";
import { mountNotice, requireDisk } from "../../core/kernel/mount.ts";
import { UsageError } from "../../core/shell/errors.ts";
import { startOf } from "../../core/shell/lines.ts";
import { unlessMissing } from "../storage/host_files.ts";
import { setJournalAside } from "../storage/journal_file.ts";
import { lockDisk } from "../storage/lock.ts";
import { type Machine, naming, startMachine } from "../storage/machine.ts";
import { realPath } from "../storage/paths.ts";
import { hostFiles } from "../storage/patient_files.ts";
import { journalPath, recover } from "../storage/recovery.ts";
import { replaceWhole } from "../storage/safe_writes.ts";
import { warn } from "./print.ts";

/** As the page does, it unpacks a gzip file. */
export async function readImage(path: string): Promise<Uint8Array> {
  const bytes = await readStored(path);
  const image = isGzip(bytes) ? await gunzip(bytes, MAX_IMAGE_SIZE).catch(() => undefined) : bytes;
  if (image) return image;
  throw new SystemError("EINVAL", `${path}: its gzip data is damaged, or too large for a disk`);
}

/** The image with what its journal adds. Nothing is written or locked, so a server may be using it. */
async function readStored(path: string): Promise<Uint8Array> {
  if (!await hostFiles.stat(path)) throw noSuchFile(path);
  const { image, damage } = await recover(await realPath(path), hostFiles);
  if (damage) warn(`${path}: ${damage.message}`);
  return image;
}

/** A kernel on a copy of the image. */
export async function inspectImage(path: string): Promise<Kernel> {
  const image = await readImage(path);
  const kernel = naming(path, () => new Kernel(new MemoryDisk(image)));
  const notice = mountNotice(kernel.report);
  if (notice) warn(notice);
  return kernel;
}

/** A kernel that writes to the image. Only `mkfs` and a server format one, so it must be a disk already. */
export async function mountImage(path: string): Promise<Machine> {
  const image = await readStored(path);
  if (isGzip(image)) throw new SystemError("EINVAL", `${path} is a gzip file; unpack it to change it`);
  naming(path, () => requireDisk(image));
  return await startMachine(path);
}

/** All of a file, or enough of it to tell that it has more than `most` bytes. */
export async function readStart(path: string, most: number): Promise<Uint8Array> {
  if (!await exists(path)) throw noSuchFile(path);
  return await startOf((await Deno.open(path)).readable, most);
}

function noSuchFile(path: string): SystemError {
  return new SystemError("ENOENT", `there is no file ${resolve(path)}`);
}

/** Throws if it is a folder. */
async function exists(path: string): Promise<boolean> {
  const info = await unlessMissing(Deno.stat(path));
  if (info?.isDirectory) throw new SystemError("EINVAL", `${path} is not a plain file, but a folder`);
  return info !== undefined;
}

/** Throws unless `path` can be that of a file. The host's own error would name its call, or our lock file. */
export async function requirePlaceFor(path: string): Promise<void> {
  const folder = dirname(resolve(path));
  if (!(await unlessMissing(Deno.stat(folder)))?.isDirectory) {
    throw new SystemError("ENOENT", `cannot write ${path}: there is no folder ${folder}`);
  }
  await exists(path);
}

export async function requireOtherFile(source: string, target: string, what = "image"): Promise<void> {
  if (await identityOf(target) !== await identityOf(source)) return;
  throw new UsageError(`${target} is the ${what} itself, which is always kept; name another file`);
}

/** One file may have many paths: by links, and where capitals do not count. */
async function identityOf(path: string): Promise<string> {
  const info = await unlessMissing(Deno.stat(path));
  return info?.ino ? `${info.dev} ${info.ino}` : await realPath(path);
}

/** Writes a new image, unless a server has that file or `overwrite` forbids it. */
export async function createImage(
  given: string,
  { image, overwrite }: { image: Uint8Array; overwrite: boolean },
): Promise<void> {
  await requirePlaceFor(given);
  const path = await realPath(given);
  const lock = await lockDisk(path, hostFiles);
  try {
    const existing = await hostFiles.stat(path); // it refuses what is no plain file
    if (existing?.size && !overwrite) {
      throw new SystemError("EEXIST", `${path} exists; add --force to replace it`);
    }
    // A killed server's journal may name the very image that is written now, and must not be replayed onto it.
    if (await hostFiles.stat(journalPath(path))) await setJournalAside(path, hostFiles);
    await replaceWhole(path, image, { files: hostFiles });
  } finally {
    await lock.release();
  }
}
