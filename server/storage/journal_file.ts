// The journal as an open file. Its operations run one at a time, in the order asked.

import { dirname } from "node:path";
import { Serial } from "../../core/room/serial.ts";
import { type HostFile, type HostFiles, unlessMissing } from "./host_files.ts";
import { timestamp } from "./paths.ts";
import { journalPath } from "./recovery.ts";

export class JournalFile {
  /** The bytes that are flushed. */
  size = 0;
  readonly #files: HostFiles;
  readonly #serial = new Serial();
  #file: HostFile | undefined;
  /** False until the first `restart`, and after a step that stopped half way. */
  #isSound = false;

  constructor(readonly path: string, files: HostFiles) {
    this.#files = files;
  }

  /** Runs `task` with the journal to itself. The other methods belong inside one. */
  exclusively<T>(task: () => Promise<T>): Promise<T> {
    return this.#serial.run(task);
  }

  /** Whether the next start would find the journal as we wrote it. Someone may have deleted it. */
  async isInPlace(size = this.size): Promise<boolean> {
    return this.#isSound && (await this.#files.stat(this.path))?.size === size;
  }

  /** False if the journal is not in place, so that the record is not safe. */
  async append(record: Uint8Array): Promise<boolean> {
    const file = this.#isSound && (this.#file ??= await unlessMissing(this.#files.reopen(this.path)));
    if (!file) return false;
    try {
      await file.append(record);
      const looking = this.isInPlace(this.size + record.length).catch(() => false);
      await file.flush();
      this.#isSound = await looking;
    } catch (error) {
      this.#isSound = false;
      // Its authors will hear that it failed, so it should not come back at the next start.
      await file.truncate(this.size).catch(() => {});
      throw error;
    }
    if (this.#isSound) this.size += record.length;
    else await file.truncate(this.size).catch(() => {});
    return this.#isSound;
  }

  /** Puts a new journal in the old one's place, in one step. If it fails before that, the old one goes on. */
  async restart(bytes: Uint8Array): Promise<void> {
    const draft = `${this.path}.tmp`;
    const file = await this.#files.create(draft);
    try {
      await file.append(bytes);
      await file.flush();
      this.close(); // Windows does not replace a file that is open
      await this.#files.rename(draft, this.path);
    } catch (error) {
      file.close();
      await this.#files.remove(draft).catch(() => {});
      throw error;
    }
    this.#file = file;
    this.size = bytes.length;
    this.#isSound = false;
    await this.#files.flushFolder(dirname(this.path));
    this.#isSound = true;
  }

  close(): void {
    this.#file?.close();
    this.#file = undefined;
  }
}

/** Keeps a journal that must not be replayed, under a name that is returned. */
export async function setJournalAside(disk: string, files: HostFiles): Promise<string> {
  const aside = `${journalPath(disk)}.set-aside-${timestamp()}`;
  await files.rename(journalPath(disk), aside);
  await files.flushFolder(dirname(disk));
  return aside;
}
