// The journal as an open file. Its operations run one at a time, in the order asked.

import { dirname } from "node:path";
import { type HostFile, type HostFiles, timestamp } from "./host_files.ts";
import { journalPath } from "./recovery.ts";
import { Serial } from "./serial.ts";

export class JournalFile {
  /** The bytes that are flushed. */
  size = 0;
  readonly #files: HostFiles;
  readonly #serial = new Serial();
  #file: HostFile | undefined;

  constructor(readonly path: string, files: HostFiles) {
    this.#files = files;
  }

  /** Runs `task` with the journal to itself. `append` and `restart` belong inside one. */
  exclusively<T>(task: () => Promise<T>): Promise<T> {
    return this.#serial.run(task);
  }

  async append(record: Uint8Array): Promise<void> {
    const file = this.#file!;
    try {
      await file.append(record);
      await file.flush();
      this.size += record.length;
    } catch (error) {
      // Its authors will hear that it failed, so it should not come back at the next start.
      await file.truncate(this.size).catch(() => {});
      throw error;
    }
  }

  /** Puts a new journal in the old one's place, in one step. */
  async restart(bytes: Uint8Array): Promise<void> {
    this.close();
    this.#file = await this.#files.create(`${this.path}.tmp`);
    this.size = 0;
    await this.append(bytes);
    await this.#files.rename(`${this.path}.tmp`, this.path);
    await this.#files.flushFolder(dirname(this.path));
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
