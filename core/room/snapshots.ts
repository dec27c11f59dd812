// Snapshots are plain disk images in a folder beside the disk, so any tool that reads a disk reads them.
// One that holds somebody's work goes only when the operator deletes it.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { inTurns, type Work } from "../base/work.ts";
import { messageOf, SystemError } from "../fs/errors.ts";
import { checking, MAX_IMAGE_SIZE, type Report } from "../fsck/mod.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { didYouMean } from "../shell/errors.ts";
import { escapeLine, plural, quote, some } from "../text/mod.ts";
import type { Folder } from "./folder.ts";
import { log } from "./log.ts";
import { ClosableSerial } from "./serial.ts";

const MAX_NAMED = 20;
const MAX_AUTOMATIC = 100;

/** This many of the newest automatic ones stay, even if they are empty or the same as another. */
const NEWEST_KEPT = 10;

const HASHED_AT_ONCE = 64 * 1024;
const EXTENSION = ".disk";
const AUTOMATIC = /^auto-(\d+)-/;

export interface SnapshotInfo {
  name: string;
  automatic: boolean;
  savedAt: Date;
  size: number;
  /** What is on it, in a few words. */
  holds: string;
}

interface SnapshotFile {
  name: string;
  path: string;
  /** Of an automatic one. */
  number: number | undefined;
}

interface Examined {
  /** Of the file, as the host tells it. */
  identity: string;
  digest: string;
  isEmpty: boolean;
  holds: string;
}

export type SnapshotFiles = Omit<Folder, "removeFolder">;

export class Snapshots {
  readonly #folder: SnapshotFiles;
  readonly #takeTurn: () => Promise<void>;
  readonly #serial = new ClosableSerial();
  readonly #contents = new Map<string, Examined>();
  /** The automatic ones in the folder, and those with files that are on their way there. */
  readonly #automatic = { stored: 0, coming: 0 };

  /** `takeTurn` is awaited now and then while a snapshot is checked. */
  constructor(folder: SnapshotFiles, takeTurn = () => Promise.resolve()) {
    this.#folder = folder;
    this.#takeTurn = takeTurn;
  }

  /** Counts those that are there already. The room works if that fails, and whoever uses one will hear why. */
  async open(): Promise<void> {
    await this.#entries().catch(() => {});
  }

  list(): Promise<SnapshotInfo[]> {
    return this.#serial.run(async () => {
      const snapshots: SnapshotInfo[] = [];
      for (const entry of await this.#entries()) snapshots.push(await this.#describe(entry));
      return snapshots.sort((a, b) =>
        +a.savedAt - +b.savedAt || a.name.localeCompare(b.name, "en", { numeric: true })
      );
    });
  }

  save(name: string, image: Uint8Array): Promise<void> {
    return this.#serial.run(async () => {
      if (!/^[a-z\d][\w.-]{0,39}$/i.test(name) || /^auto-/i.test(name)) {
        const rule = "up to 40 letters, digits, dots, hyphens and underscores, not starting with auto-";
        throw new SystemError("EINVAL", `${quote(name)} is no name for a snapshot: it has ${rule}`);
      }
      const named = (await this.#entries()).filter(({ number }) => number === undefined);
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

  /** Saves the disk that is about to be erased. If there is no room for it, this throws at once. */
  saveAutomatic(reason: string, { image, fs, report }: Kernel): Promise<void> {
    const count = this.#automatic;
    const weight = fs.directory.fileCount > 0 || report.verdict !== "clean" ? 1 : 0;
    if (weight > 0 && count.stored + count.coming >= MAX_AUTOMATIC) {
      const limit = `the limit is ${MAX_AUTOMATIC} automatic snapshots, and none is dropped unasked`;
      throw new SystemError("EDQUOT", `the disk must be saved first, but ${limit}; see help snapshot delete`);
    }
    count.coming += weight;
    const copy = image.slice();
    return this.#serial.run(async () => {
      try {
        const last = Math.max(0, ...(await this.#entries()).map(({ number = 0 }) => number));
        await this.#write(`auto-${last + 1}-${reason}`, copy);
        count.stored++;
      } finally {
        count.coming -= weight;
      }
      await this.#dropSpares().catch((error) => log(`cannot tidy the snapshots: ${messageOf(error)}`));
    });
  }

  read(name: string): Promise<Uint8Array> {
    return this.#serial.run(async () =>
      await this.#folder.read((await this.#find(name)).path) ?? new Uint8Array()
    );
  }

  delete(name: string): Promise<void> {
    return this.#serial.run(async () => await this.#remove(await this.#find(name)));
  }

  /** Resolves once those that were asked for so far are written. */
  settled(): Promise<void> {
    return this.#serial.run(() => Promise.resolve());
  }

  close(): Promise<void> {
    return this.#serial.close();
  }

  /** Of the older automatic ones, drops those with nothing on them, and those that a newer one repeats. */
  async #dropSpares(): Promise<void> {
    const newestFirst = (await this.#entries()).filter(({ number }) => number !== undefined)
      .sort((a, b) => b.number! - a.number!);
    if (newestFirst.length <= NEWEST_KEPT) return;
    const kept = new Set<string>();
    for (const [age, entry] of newestFirst.entries()) {
      const { isEmpty, digest } = await this.#describe(entry);
      if (age >= NEWEST_KEPT && (isEmpty || kept.has(digest))) await this.#remove(entry);
      else kept.add(digest);
    }
  }

  async #entries(): Promise<SnapshotFile[]> {
    const entries = (await this.#folder.list()).filter((file) => file.endsWith(EXTENSION))
      .map((file) => {
        const name = file.slice(0, -EXTENSION.length);
        const number = name.match(AUTOMATIC)?.[1];
        return { name, path: file, number: number ? Number(number) : undefined };
      });
    this.#automatic.stored = entries.filter(({ number }) => number !== undefined).length;
    return entries;
  }

  /** One bad entry does not hide the others. */
  async #describe({ name, path, number }: SnapshotFile): Promise<SnapshotInfo & Examined> {
    const unread = {
      savedAt: new Date(0),
      size: 0,
      identity: "",
      digest: path,
      isEmpty: false,
      holds: "cannot be read",
    };
    return { name, automatic: number !== undefined, ...await this.#examine(path).catch(() => unread) };
  }

  async #examine(path: string): Promise<Examined & Pick<SnapshotInfo, "savedAt" | "size">> {
    const { size = 0, modified = new Date(0), identity = "" } = await this.#folder.stat(path) ?? {};
    if (this.#contents.get(path)?.identity !== identity) {
      const image = (size <= MAX_IMAGE_SIZE && await this.#folder.read(path)) || new Uint8Array();
      const report = await inTurns(checking(image), this.#takeTurn);
      const isEmpty = report.verdict === "clean" && report.files.length === 0;
      this.#contents.set(path, {
        identity,
        digest: await inTurns(hashing(image), this.#takeTurn),
        isEmpty,
        holds: summary(report),
      });
    }
    return { savedAt: modified, size, ...this.#contents.get(path)! };
  }

  /** Only a name that is in the folder becomes a path. */
  async #find(name: string): Promise<SnapshotFile> {
    const entries = await this.#entries();
    const found = entries.find((entry) => entry.name === name);
    if (found) return found;
    const hint = didYouMean(name, entries.map((entry) => entry.name));
    throw new SystemError("ENOENT", `there is no snapshot ${quote(name)}${hint}`);
  }

  async #remove({ path, number }: SnapshotFile): Promise<void> {
    await this.#folder.remove(path);
    this.#contents.delete(path);
    if (number !== undefined) this.#automatic.stored--;
  }

  async #write(name: string, image: Uint8Array): Promise<void> {
    this.#serial.requireOpen();
    await this.#folder.write(name + EXTENSION, image);
  }
}

function* hashing(image: Uint8Array): Work<string> {
  const hash = sha256.create();
  for (let at = 0; at < image.length; at += HASHED_AT_ONCE) {
    yield void hash.update(image.subarray(at, at + HASHED_AT_ONCE));
  }
  return bytesToHex(hash.digest());
}

/** Such as `3 files: a, b, c`. */
function summary({ verdict, files }: Report): string {
  if (verdict === "foreign") return "not a ThreadOS disk";
  const names = files.map(({ name }) => escapeLine(name ?? "?")).sort();
  const held = names.length === 0 ? "no files" : `${plural(names.length, "file")}: ${some(names, 3)}`;
  return verdict === "damaged" ? `damaged, ${held}` : held;
}
