// What the files hold at a cut. They are read through the names and pointers that the disk has then, without the
// repairs and the guesses of fsck, and compared with what they held before the command and after its calls.

import CRC32 from "crc-32";
import { getInt32 } from "../../base/bytes.ts";
import type { BlockDevice } from "../../disk/block_device.ts";
import { Contents } from "../../fs/contents.ts";
import { Directory, MAX_INODES } from "../../fs/directory.ts";
import { Inode } from "../../fs/inode.ts";
import { isPossibleLength } from "../../fsck/inode_table.ts";
import type { Step } from "../../kernel/step.ts";
import { quote, some } from "../../text/mod.ts";

const NAMES_SHOWN = 3;

/** By name, a checksum of each file's bytes. */
type Files = ReadonlyMap<string, string>;

const [EMPTY, UNREADABLE] = ["empty", "unreadable"];

const NO_ALLOCATOR = { allocate: () => [], release: () => {} };

/** A disk that reads a file again only if one of its blocks has been written. */
export class WatchedDisk implements BlockDevice {
  /** By inode. */
  readonly #known = new Map<number, { checksum: string; blocks: Set<number> }>();
  #blocksRead = new Set<number>();

  constructor(readonly disk: BlockDevice) {}

  get blockCount(): number {
    return this.disk.blockCount;
  }

  read(block: number): Uint8Array {
    this.#blocksRead.add(block);
    return this.disk.read(block);
  }

  write(block: number, bytes: Uint8Array, offset?: number): void {
    this.disk.write(block, bytes, offset);
    for (const [inode, { blocks }] of this.#known) if (blocks.has(block)) this.#known.delete(inode);
  }

  files(): Files {
    const files = new Map<string, string>();
    const totalInodes = getInt32(this.read(0), 4);
    if (totalInodes < 1 || totalInodes > MAX_INODES) return files;
    const directory = new Directory(totalInodes);
    directory.bytes2directory(this.#bytesOf(0) ?? new Uint8Array());
    for (let inode = 1; inode < totalInodes; inode++) {
      const name = directory.nameOf(inode);
      // Of two entries with one name, an open finds the first.
      if (name !== "" && !files.has(name)) files.set(name, this.#checksumOf(inode));
    }
    return files;
  }

  #checksumOf(inode: number): string {
    if (!this.#known.has(inode)) {
      this.#blocksRead = new Set();
      const bytes = this.#bytesOf(inode);
      const checksum = !bytes ? UNREADABLE : bytes.length ? `${bytes.length} ${CRC32.buf(bytes)}` : EMPTY;
      this.#known.set(inode, { checksum, blocks: new Set(this.#blocksRead) });
    }
    return this.#known.get(inode)!.checksum;
  }

  /** Undefined if the length is impossible, or a pointer leads off the disk. */
  #bytesOf(iNumber: number): Uint8Array | undefined {
    try {
      const inode = Inode.fromDisk(this, iNumber);
      if (!isPossibleLength(inode.length)) return undefined;
      const bytes = new Uint8Array(inode.length);
      new Contents(this, NO_ALLOCATOR).read(inode, 0, bytes);
      return bytes;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
}

/** All that the files were meant to hold. */
export class Versions {
  /** For each file that the command changes, what its calls left there, in order. */
  readonly #new = new Map<string, string[]>();

  constructor(readonly old: Files) {}

  /** `files` are those that the step has left. */
  add(step: Step, files: Files): void {
    const named = step.files.flatMap(({ kind, file }) => kind === "format" ? [] : file);
    for (const name of [...named, ...this.#changedIn(files, files.keys())]) {
      const [versions, checksum] = [this.#new.get(name) ?? [], files.get(name)];
      if (checksum !== undefined && checksum !== versions.at(-1)) versions.push(checksum);
      this.#new.set(name, versions);
    }
  }

  /** Such as `"cfg" is missing; "t" is old`. It has the command's files, and any other that has come to harm. */
  describe(files: Files): string {
    const names = new Set([...this.#new.keys(), ...this.#changedIn(files)]);
    const groups = [...Map.groupBy(names, (name) => this.#stateOf(name, files.get(name)))];
    return groups.map(([state, group]) =>
      `${some(group.map(quote), NAMES_SHOWN)} ${group.length > 1 ? "are" : "is"} ${state}`
    ).join("; ") || "no file has changed";
  }

  /** Of the old names and of `others`. */
  #changedIn(files: Files, others: Iterable<string> = []): string[] {
    return [...this.old.keys(), ...others].filter((name) => files.get(name) !== this.old.get(name));
  }

  #stateOf(name: string, checksum: string | undefined): string {
    const versions = this.#new.get(name) ?? [];
    if (checksum === undefined) return "missing";
    if (checksum === this.old.get(name)) return "old";
    if (checksum === UNREADABLE) return "garbage";
    if (checksum === versions.at(-1)) return "new";
    if (checksum === EMPTY) return "empty (data missing)";
    return versions.includes(checksum) ? "new (unfinished)" : "garbage";
  }
}
