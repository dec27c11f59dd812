// A playground's snapshots. The disks of other tabs are among them, so that none is ever out of reach.

import { type FileInfo, MemoryFolder } from "../../core/room/folder.ts";
import type { SnapshotFiles } from "../../core/room/snapshots.ts";
import type { ImageDatabase, StoredFile } from "./database.ts";

interface SnapshotFolderOptions {
  /** The path of this tab's own disk, which is no snapshot. */
  ownDisk(): string | undefined;
  /** A snapshot will last only as long as the page. */
  onUnkept(path: string): void;
}

export class SnapshotFolder implements SnapshotFiles {
  readonly #database: ImageDatabase;
  readonly #options: SnapshotFolderOptions;
  /** What the browser would not take. */
  readonly #unkept = new MemoryFolder();

  constructor(database: ImageDatabase, options: SnapshotFolderOptions) {
    this.#database = database;
    this.#options = options;
  }

  async list(): Promise<string[]> {
    const stored = (await this.#stored()).map(({ path }) => path).filter((path) =>
      path !== this.#options.ownDisk()
    );
    return [...new Set([...stored, ...await this.#unkept.list()])];
  }

  async stat(path: string): Promise<FileInfo | undefined> {
    return await this.#unkept.stat(path) ?? (await this.#stored()).find((file) => file.path === path);
  }

  async read(path: string): Promise<Uint8Array | undefined> {
    return await this.#unkept.read(path) ?? (await this.#database.read(path))?.bytes;
  }

  async write(path: string, bytes: Uint8Array): Promise<void> {
    if (await this.#database.write({ path, bytes }).catch(() => undefined)) return;
    await this.#unkept.write(path, bytes);
    this.#options.onUnkept(path);
  }

  async remove(path: string): Promise<void> {
    await (await this.#unkept.stat(path) ? this.#unkept : this.#database).remove(path);
  }

  #stored(): Promise<StoredFile[]> {
    return this.#database.files().catch(() => []);
  }
}
