// Where rooms are stored: the main room's disk, and a folder beside it with a folder for each other room.
// Several servers may share it, so a room appears and disappears by one rename.

import { join } from "node:path";
import { SystemError } from "../core/fs/errors.ts";
import { grouped, quote } from "../core/text.ts";
import { MAIN_ROOM } from "./room/site.ts";
import { denoFiles, listFolder, makeFolder, unlessMissing } from "./storage/host_files.ts";
import { lockDisk } from "./storage/lock.ts";
import { Serial } from "./storage/serial.ts";
import { newSettings, type Settings, writeSettings } from "./storage/settings.ts";

const ROOM_NAME = /^[a-z\d][a-z\d-]{0,31}$/;

export class RoomFolder {
  readonly #mainDisk: string;
  readonly #folder: string;
  readonly #creations = new Serial();

  constructor(mainDisk: string) {
    this.#mainDisk = mainDisk;
    this.#folder = `${mainDisk}.rooms`;
  }

  diskOf(name: string): string {
    return name === MAIN_ROOM ? this.#mainDisk : join(this.#folder, name, "DISK");
  }

  /** Those beside the main room. */
  async names(): Promise<string[]> {
    return (await listFolder(this.#folder)).map(({ name }) => name).filter((name) => ROOM_NAME.test(name))
      .sort();
  }

  async require(name: string): Promise<void> {
    if (name === MAIN_ROOM) return;
    if (ROOM_NAME.test(name) && await unlessMissing(Deno.stat(join(this.#folder, name)))) return;
    throw new SystemError("ENOENT", `there is no room ${quote(name)}`);
  }

  /** `mayCreate` gets the last word, when nothing else stands in the way. */
  create(name: string, { most, mayCreate }: { most: number; mayCreate(): void }): Promise<Settings> {
    return this.#creations.run(async () => {
      if (!ROOM_NAME.test(name)) {
        const rule = "1 to 32 lower-case letters, digits and hyphens, and does not start with a hyphen";
        throw new SystemError("EINVAL", `${quote(name)} is no name for a room: it has ${rule}`);
      }
      const names = await this.names();
      if (name === MAIN_ROOM || names.includes(name)) {
        throw new SystemError("EEXIST", `there is already a room ${quote(name)}`);
      }
      if (names.length >= most) {
        throw new SystemError("EDQUOT", `the server is at its limit of ${grouped(most)} rooms`);
      }
      mayCreate();

      const settings = newSettings();
      const draft = join(this.#folder, `.new-${crypto.randomUUID()}`);
      try {
        await makeFolder(draft);
        await writeSettings(join(draft, "DISK"), settings);
        await Deno.rename(draft, join(this.#folder, name));
      } finally {
        await unlessMissing(Deno.remove(draft, { recursive: true }));
      }
      await denoFiles.flushFolder(this.#folder);
      return settings;
    });
  }

  /** Fails if any server has the room loaded. */
  async delete(name: string): Promise<void> {
    const unlock = await lockDisk(this.diskOf(name));
    const doomed = join(this.#folder, `.deleted-${crypto.randomUUID()}`);
    await Deno.rename(join(this.#folder, name), doomed).finally(unlock);
    await denoFiles.flushFolder(this.#folder);
    await Deno.remove(doomed, { recursive: true });
  }
}
