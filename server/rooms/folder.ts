// Where rooms are stored: the main room's disk, and a folder beside it with a folder for each other room.
// Several servers may share it, so a room appears and disappears by one rename.

import { join } from "node:path";
import { messageOf, SystemError } from "../../core/fs/errors.ts";
import { log } from "../../core/room/log.ts";
import { Serial } from "../../core/room/serial.ts";
import { newSettings, type Settings } from "../../core/room/settings.ts";
import { MAIN_ROOM } from "../../core/room/site.ts";
import { grouped, quote } from "../../core/text/mod.ts";
import { clearLeftovers, findLeftovers } from "../storage/leftovers.ts";
import { DiskInUse, lockDisk } from "../storage/lock.ts";
import { fromStoredName, isDeviceName, toStoredName } from "../storage/paths.ts";
import type { PatientFiles } from "../storage/patient_files.ts";
import { makeFolder } from "../storage/safe_writes.ts";
import { writeSettings } from "../storage/settings.ts";

const ROOM_NAME = /^[a-z\d][a-z\d-]{0,31}$/;

export function nameTaken(name: string): SystemError {
  return new SystemError("EEXIST", `there is already a room ${quote(name)}`);
}

export class RoomFolder {
  readonly #mainDisk: string;
  readonly #folder: string;
  readonly #files: PatientFiles;
  readonly #creations = new Serial();

  constructor(mainDisk: string, files: PatientFiles) {
    this.#mainDisk = mainDisk;
    this.#folder = `${mainDisk}.rooms`;
    this.#files = files;
  }

  /** Throws if there is no such room. */
  async diskOf(name: string): Promise<string> {
    return name === MAIN_ROOM ? this.#mainDisk : join(await this.#folderOf(name), "DISK");
  }

  /** Those beside the main room. */
  async names(): Promise<string[]> {
    return (await this.#files.list(this.#folder)).map(fromStoredName).filter((name) => ROOM_NAME.test(name))
      .sort();
  }

  /** `mayCreate` gets the last word, when nothing else stands in the way. */
  create(name: string, { most, mayCreate }: { most: number; mayCreate(): void }): Promise<Settings> {
    return this.#creations.run(async () => {
      if (!ROOM_NAME.test(name)) {
        const rule = "1 to 32 lower-case letters, digits and hyphens, and does not start with a hyphen";
        throw new SystemError("EINVAL", `${quote(name)} is no name for a room: it has ${rule}`);
      }
      const names = await this.names();
      if (name === MAIN_ROOM || names.includes(name)) throw nameTaken(name);
      if (names.length >= most) {
        throw new SystemError("EDQUOT", `the server is at its limit of ${grouped(most)} rooms`);
      }
      mayCreate();

      const [files, settings] = [this.#files, newSettings()];
      const draft = join(this.#folder, `.new-${crypto.randomUUID()}`);
      try {
        await makeFolder(draft, files);
        await writeSettings(join(draft, "DISK"), { settings, files });
        await files.rename(draft, join(this.#folder, toStoredName(name)));
      } finally {
        await this.#discard(draft);
      }
      await files.flushFolder(this.#folder);
      return settings;
    });
  }

  /** Fails if any server has the room loaded. */
  async delete(name: string): Promise<void> {
    const folder = await this.#folderOf(name);
    const doomed = join(this.#folder, `.deleted-${crypto.randomUUID()}`);
    const lock = await lockDisk(join(folder, "DISK"), this.#files);
    const isGone = await this.#files.once.rename(folder, doomed).then(() => true, () => false);
    await lock.release();
    // Windows renames no folder with an open file in it, such as our lock. The same rule makes it safe
    // to let the lock go there: if another server takes the room now, this rename fails.
    if (!isGone) await this.#files.rename(folder, doomed);
    await this.#files.flushFolder(this.#folder);
    await this.#discard(doomed);
  }

  /** Removes rooms that a killed server was deleting, and those that it was making `ageMs` ago or earlier. */
  async clearHalfMadeRooms(ageMs: number): Promise<void> {
    const deadline = Date.now() - ageMs;
    await this.#creations.run(async () => {
      for (const name of await this.#files.list(this.#folder)) {
        const path = join(this.#folder, name);
        const draft = name.startsWith(".new-") ? await this.#files.statFolder(path) : undefined;
        if (name.startsWith(".deleted-") || (draft && +draft.modified <= deadline)) await this.#discard(path);
      }
    });
  }

  /** Removes the temporary files of a room, unless some server has it loaded. */
  async clearLeftoversOf(name: string): Promise<void> {
    const disk = await this.diskOf(name);
    if ((await findLeftovers(disk, this.#files)).length === 0) return;
    try {
      const lock = await lockDisk(disk, this.#files);
      await clearLeftovers(disk, this.#files);
      await lock.release();
    } catch (error) {
      if (!(error instanceof DiskInUse)) throw error;
    }
  }

  async #folderOf(name: string): Promise<string> {
    // A folder that a Unix host made may have a device's name as it is.
    const isAsTyped = isDeviceName(name) && (await this.#files.list(this.#folder)).includes(name);
    const folder = join(this.#folder, isAsTyped ? name : toStoredName(name));
    if (ROOM_NAME.test(name) && await this.#files.statFolder(folder)) return folder;
    throw new SystemError("ENOENT", `there is no room ${quote(name)}`);
  }

  /** What cannot go now is in nobody's way, and goes later. */
  async #discard(folder: string): Promise<void> {
    await this.#files.removeFolder(folder).catch((error) =>
      log(`cannot remove ${folder}: ${messageOf(error)}`)
    );
  }
}
