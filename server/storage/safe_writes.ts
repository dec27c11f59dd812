// Files and folders that are made so as to survive a power cut.

import { dirname } from "node:path";
import type { HostFiles } from "./host_files.ts";

/** The mode of a file that holds keys or students' records. */
export const OWNER_ONLY = 0o600;

interface Where {
  files: HostFiles;
  mode?: number;
}

/** Makes a folder and those above it. */
export async function makeFolder(path: string, files: HostFiles): Promise<void> {
  if (await files.statFolder(path)) return;
  // A drive that does not exist is its own parent.
  if (dirname(path) !== path) await makeFolder(dirname(path), files);
  await files.createFolder(path);
  await files.flushFolder(dirname(path));
}

/** Writes and flushes a whole file. If that fails, nothing of it is left. */
export async function writeWhole(path: string, bytes: Uint8Array, { files, mode }: Where): Promise<void> {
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
export async function replaceWhole(path: string, bytes: Uint8Array, where: Where): Promise<void> {
  const { files } = where;
  await writeWhole(`${path}.tmp`, bytes, where);
  await files.rename(`${path}.tmp`, path).catch(async (error) => {
    await files.remove(`${path}.tmp`).catch(() => {});
    throw error;
  });
  await files.flushFolder(dirname(path));
}
