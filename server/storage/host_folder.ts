// A room's folder among the host's files.

import { dirname, join } from "node:path";
import { randomId } from "../../core/base/ids.ts";
import type { Folder } from "../../core/room/folder.ts";
import type { HostFiles } from "./host_files.ts";
import { fromStoredName, isDeviceName, toStoredName } from "./paths.ts";
import { makeFolder, OWNER_ONLY, replaceWhole } from "./safe_writes.ts";

const DOOMED = ".deleted-";

export function snapshotFolderOf(disk: string): string {
  return join(`${disk}.snapshots`, "v1");
}

export function hostFolder(root: string, files: HostFiles): Folder {
  /** A file that a Unix host made may have a device's name as it is. */
  const asTyped = new Set<string>();
  const at = (path = "") =>
    join(root, ...path.split("/").map((name) => asTyped.has(name) ? name : toStoredName(name)));
  return {
    async list(path) {
      const stored = await files.list(at(path));
      for (const name of stored.filter(isDeviceName)) asTyped.add(name);
      return stored.map(fromStoredName);
    },
    stat: (path) => files.stat(at(path)),
    read: (path) => files.read(at(path)),
    async write(path, bytes, options) {
      await makeFolder(dirname(at(path)), files);
      await replaceWhole(at(path), bytes, { files, mode: options?.isPrivate ? OWNER_ONLY : undefined });
    },
    async remove(path) {
      for (const ending of [".tmp", ""]) await files.remove(at(path) + ending);
      await files.flushFolder(dirname(at(path)));
    },
    /** It disappears by one rename. What a crash leaves of it goes with the next that is removed. */
    async removeFolder(name) {
      await files.rename(at(name), at(DOOMED + randomId()));
      await files.flushFolder(root);
      for (const each of await files.list(root)) {
        if (each.startsWith(DOOMED)) await files.removeFolder(at(each));
      }
    },
  };
}
