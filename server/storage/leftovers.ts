// Drafts that a killed process left beside a disk. Only names that we make count, never a user's own *.tmp.

import { basename, dirname, join } from "node:path";
import { messageOf } from "../../core/fs/errors.ts";
import { log } from "../../core/room/log.ts";
import type { HostFiles } from "./host_files.ts";
import { snapshotFolderOf } from "./host_folder.ts";

/** What follows the disk's name. Whoever writes one of these holds the disk's lock. */
const DRAFT = /^(\.journal|\.replaced|\.keys\.json|\.(displaced|salvaged|journal\.damaged)-\d+T\d+Z)?\.tmp$/;

/** A disk's first keys are written without the lock, so this may be another server's work in hand. */
const FIRST_KEYS_DRAFT = /^\.keys\.json\.[\da-f-]{36}\.tmp$/;

export async function findLeftovers(disk: string, files: HostFiles): Promise<string[]> {
  const suffixes = (await files.list(dirname(disk)))
    .filter((name) => name.startsWith(basename(disk)))
    .map((name) => name.slice(basename(disk).length));
  const found = suffixes.filter((suffix) => DRAFT.test(suffix)).map((suffix) => disk + suffix);
  // Once there are keys, a draft of the first ones is of no use to anybody.
  if (suffixes.includes(".keys.json")) {
    found.push(...suffixes.filter((suffix) => FIRST_KEYS_DRAFT.test(suffix)).map((suffix) => disk + suffix));
  }
  const folder = snapshotFolderOf(disk);
  const snapshots = suffixes.includes(".snapshots") ? await files.list(folder) : [];
  return [
    ...found,
    ...snapshots.filter((name) => name.endsWith(".disk.tmp")).map((name) => join(folder, name)),
  ];
}

/** For whoever holds the disk's lock. A failure costs only space, so it stops nothing. */
export async function clearLeftovers(disk: string, files: HostFiles): Promise<void> {
  try {
    for (const path of await findLeftovers(disk, files)) await files.remove(path);
  } catch (error) {
    log(`cannot clear the temporary files beside ${disk}: ${messageOf(error)}`);
  }
}
