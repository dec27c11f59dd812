// A playground's disk images, in the browser's IndexedDB. docs/format.md describes the database.

import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import { concat } from "../../core/base/bytes.ts";
import { randomId } from "../../core/base/ids.ts";
import type { Rules } from "../../core/kernel/rules.ts";
import type { FileInfo } from "../../core/room/folder.ts";

const VERSION = 1;

/** Only the pieces that have changed are written. */
const PIECE = 32 * 1024;

export interface StoredFile extends FileInfo {
  path: string;
  /** Only for the disk of a tab. Its `start` tells what it has grown from. */
  tab?: { start: string } & Pick<Rules, "ruleSet" | "sharing">;
}

export interface KeptImage {
  file: StoredFile;
  bytes: Uint8Array;
}

interface Tables extends DBSchema {
  files: { key: string; value: StoredFile };
  pieces: { key: [path: string, offset: number]; value: Uint8Array };
}

/** Every method rejects if the browser's storage is blocked or full. */
export class ImageDatabase {
  readonly #name: string;
  #opening: Promise<IDBPDatabase<Tables>> | undefined;

  constructor(name: string) {
    this.#name = name;
  }

  async files(): Promise<StoredFile[]> {
    return await (await this.#database()).getAll("files");
  }

  async read(path: string): Promise<KeptImage | undefined> {
    const transaction = (await this.#database()).transaction(["files", "pieces"]);
    const [file, pieces] = await Promise.all([
      transaction.objectStore("files").get(path),
      transaction.objectStore("pieces").getAll(piecesFrom(path, 0)),
      transaction.done,
    ]);
    return file && { file, bytes: concat(pieces) };
  }

  /** Writes over what was `known` of that file. Undefined, and nothing is written, if another tab has been first. */
  async write(
    { path, tab, bytes }: Pick<StoredFile, "path" | "tab"> & { bytes: Uint8Array },
    known?: KeptImage,
  ): Promise<KeptImage | undefined> {
    const transaction = (await this.#database()).transaction(["files", "pieces"], "readwrite");
    const [files, pieces] = [transaction.objectStore("files"), transaction.objectStore("pieces")];
    const file = { path, tab, size: bytes.length, modified: new Date(), identity: randomId() };
    const writeAll = async () => {
      if ((await files.get(path))?.identity !== known?.file.identity) return undefined;
      for (let at = 0; at < bytes.length; at += PIECE) {
        const [piece, old] = [bytes.slice(at, at + PIECE), known?.bytes.subarray(at, at + PIECE)];
        if (!old || indexedDB.cmp(piece, old as Uint8Array<ArrayBuffer>) !== 0) {
          await pieces.put(piece, [path, at]);
        }
      }
      await pieces.delete(piecesFrom(path, bytes.length));
      await files.put(file);
      return { file, bytes };
    };
    try {
      return (await Promise.all([writeAll(), transaction.done]))[0];
    } catch (error) {
      // An error that is thrown does not end a transaction by itself, and half a disk must never be committed.
      if (!transaction.error) transaction.abort();
      throw error;
    }
  }

  async remove(path: string): Promise<void> {
    const transaction = (await this.#database()).transaction(["files", "pieces"], "readwrite");
    await Promise.all([
      transaction.objectStore("files").delete(path),
      transaction.objectStore("pieces").delete(piecesFrom(path, 0)),
      transaction.done,
    ]);
  }

  /** It is opened again if the browser has closed it, as when its user clears the site's data. */
  #database(): Promise<IDBPDatabase<Tables>> {
    const forget = () => void (this.#opening = undefined);
    return this.#opening ??= openDB<Tables>(this.#name, VERSION, {
      upgrade(database) {
        database.createObjectStore("files", { keyPath: "path" });
        database.createObjectStore("pieces");
      },
      blocking: (_from, _to, { target }) => {
        (target as IDBDatabase).close();
        forget();
      },
      terminated: forget,
    });
  }
}

function piecesFrom(path: string, offset: number): IDBKeyRange {
  return IDBKeyRange.bound([path, offset], [path, Infinity]);
}
