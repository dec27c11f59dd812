// Snapshots are plain disk images in a folder beside the disk, so any tool that reads a disk reads them.

import { join } from "node:path";
import { SystemError } from "../../core/fs/errors.ts";
import { didYouMean } from "../../core/shell/errors.ts";
import type { SnapshotInfo, Snapshots } from "../../core/shell/host.ts";
import { quote } from "../../core/text.ts";
import { denoFiles, listFolder, makeFolder, replaceWhole } from "./host_files.ts";
import { Serial } from "./serial.ts";

const MAX_NAMED = 20;
const MAX_AUTOMATIC = 10;

const VERSION_FOLDER = "v1";
const EXTENSION = ".disk";
const AUTOMATIC = /^auto-(\d+)-/;

export class SnapshotFolder implements Snapshots {
  readonly #folder: string;
  readonly #serial = new Serial();
  #isClosed = false;

  constructor(disk: string) {
    this.#folder = join(`${disk}.snapshots`, VERSION_FOLDER);
  }

  list(): Promise<SnapshotInfo[]> {
    return this.#serial.run(() => this.#list());
  }

  save(name: string, image: Uint8Array): Promise<void> {
    return this.#serial.run(async () => {
      if (!/^[a-z\d][\w.-]{0,39}$/i.test(name) || /^auto-/i.test(name)) {
        const rule = "up to 40 letters, digits, dots, hyphens and underscores, not starting with auto-";
        throw new SystemError("EINVAL", `${quote(name)} is no name for a snapshot: it has ${rule}`);
      }
      const named = (await this.#list()).filter(({ automatic }) => !automatic);
      // Some hosts do not tell capitals from small letters.
      if (named.some((snapshot) => snapshot.name.toLowerCase() === name.toLowerCase())) {
        throw new SystemError("EEXIST", `there is already a snapshot ${quote(name)}; delete it first`);
      }
      if (named.length >= MAX_NAMED) {
        throw new SystemError("EDQUOT", `the limit is ${MAX_NAMED} named snapshots; delete one first`);
      }
      await this.#write(name, image);
    });
  }

  /** Saves one more, and then drops the oldest automatic ones that are past their quota. */
  saveAutomatic(reason: string, image: Uint8Array): Promise<void> {
    return this.#serial.run(async () => {
      const numberOf = ({ name }: SnapshotInfo) => Number(name.match(AUTOMATIC)![1]);
      const older = (await this.#list()).filter(({ automatic }) => automatic).sort((a, b) =>
        numberOf(b) - numberOf(a)
      );
      await this.#write(`auto-${older.length > 0 ? numberOf(older[0]) + 1 : 1}-${reason}`, image);
      for (const { name } of older.slice(MAX_AUTOMATIC - 1)) await denoFiles.remove(this.#pathOf(name));
    });
  }

  read(name: string): Promise<Uint8Array> {
    return this.#serial.run(async () => await Deno.readFile(await this.#find(name)));
  }

  delete(name: string): Promise<void> {
    return this.#serial.run(async () => {
      await Deno.remove(await this.#find(name));
      await denoFiles.flushFolder(this.#folder);
    });
  }

  /** Waits for what was asked so far. After it nothing is saved, since the room's folder may be deleted. */
  close(): Promise<void> {
    return this.#serial.run(() => Promise.resolve(void (this.#isClosed = true)));
  }

  async #list(): Promise<SnapshotInfo[]> {
    const entries = (await listFolder(this.#folder)).filter(({ name }) => name.endsWith(EXTENSION));
    const snapshots = await Promise.all(entries.map(async (entry) => {
      const name = entry.name.slice(0, -EXTENSION.length);
      const { mtime, size } = await Deno.stat(this.#pathOf(name));
      return { name, automatic: AUTOMATIC.test(name), savedAt: mtime ?? new Date(0), size };
    }));
    return snapshots.sort((a, b) =>
      +a.savedAt - +b.savedAt || a.name.localeCompare(b.name, "en", { numeric: true })
    );
  }

  /** Only a name that is in the folder becomes a path. */
  async #find(name: string): Promise<string> {
    const names = (await this.#list()).map((snapshot) => snapshot.name);
    if (names.includes(name)) return this.#pathOf(name);
    throw new SystemError("ENOENT", `there is no snapshot ${quote(name)}${didYouMean(name, names)}`);
  }

  async #write(name: string, image: Uint8Array): Promise<void> {
    if (this.#isClosed) throw new SystemError("EAGAIN", "the room is closed");
    await makeFolder(this.#folder);
    await replaceWhole(this.#pathOf(name), image);
  }

  #pathOf(name: string): string {
    return join(this.#folder, name + EXTENSION);
  }
}
