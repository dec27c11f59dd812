// A folder of a room's small files. A path is names with slashes between them.

import { randomId } from "../base/ids.ts";

export interface FileInfo {
  size: number;
  modified: Date;
  /** It differs once the file has been written or replaced, but not after a rename. */
  identity: string;
}

/** A change is made whole or not at all, and is durable once its promise resolves. */
export interface Folder {
  /** The names in it, or in a folder within it. None if that does not exist. */
  list(path?: string): Promise<string[]>;
  /** Undefined if there is no such file. */
  stat(path: string): Promise<FileInfo | undefined>;
  read(path: string): Promise<Uint8Array | undefined>;
  /** It makes the folders on the way. Only the owner of the host's files may read one that `isPrivate`. */
  write(path: string, bytes: Uint8Array, options?: { isPrivate: boolean }): Promise<void>;
  remove(path: string): Promise<void>;
  /** With all that is in it. */
  removeFolder(name: string): Promise<void>;
}

export class MemoryFolder implements Folder {
  readonly #files = new Map<string, FileInfo & { bytes: Uint8Array }>();

  list(path?: string): Promise<string[]> {
    const start = path ? `${path}/` : "";
    const within = [...this.#files.keys()].filter((each) => each.startsWith(start));
    return Promise.resolve([...new Set(within.map((each) => each.slice(start.length).split("/")[0]))]);
  }

  stat(path: string): Promise<FileInfo | undefined> {
    return Promise.resolve(this.#files.get(path));
  }

  read(path: string): Promise<Uint8Array | undefined> {
    return Promise.resolve(this.#files.get(path)?.bytes);
  }

  write(path: string, bytes: Uint8Array): Promise<void> {
    this.#files.set(path, { bytes, size: bytes.length, modified: new Date(), identity: randomId() });
    return Promise.resolve();
  }

  remove(path: string): Promise<void> {
    return Promise.resolve(void this.#files.delete(path));
  }

  removeFolder(name: string): Promise<void> {
    for (const path of this.#files.keys()) if (path.startsWith(`${name}/`)) this.#files.delete(path);
    return Promise.resolve();
  }
}
