// The one directory, "/": entry n names inode n. It is stored as the contents of inode 0, first all the
// name lengths and then all the names. Names that come in here have passed `fileName`.

import { getInt32, setInt32 } from "../base/bytes.ts";
import { MAX_FILE_SIZE } from "./inode.ts";
import { MAX_NAME_BYTES } from "./names.ts";

export const LENGTH_SIZE = 4;
export const DIRECTORY_ENTRY_SIZE = LENGTH_SIZE + MAX_NAME_BYTES;

/** The directory is a file, so the largest file bounds the number of inodes. */
export const MAX_INODES = MAX_FILE_SIZE / DIRECTORY_ENTRY_SIZE;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Some bytes of the directory file, and where in it they belong. */
export interface Patch {
  position: number;
  bytes: Uint8Array;
}

export class Directory {
  readonly #names: string[];
  readonly #iNumbers = new Map<string, number>();
  /** The inodes that are in use without a name. */
  readonly #nameless = new Set<number>();
  #lowestFree = 1;

  constructor(maxInumber: number) {
    this.#names = new Array(maxInumber).fill("");
    this.#names[0] = "/";
  }

  /** The size of the directory file. */
  get size(): number {
    return this.#names.length * DIRECTORY_ENTRY_SIZE;
  }

  get fileCount(): number {
    return this.#iNumbers.size;
  }

  get isFull(): boolean {
    return this.fileCount + this.#nameless.size === this.#names.length - 1;
  }

  bytes2directory(data: Uint8Array): void {
    for (let iNumber = 1; iNumber < this.#names.length; iNumber++) {
      const length = getInt32(data, LENGTH_SIZE * iNumber);
      if (length === 0) continue;
      const at = this.#slotOf(iNumber);
      const name = decoder.decode(data.subarray(at, at + MAX_NAME_BYTES)).slice(0, length);
      this.enter(iNumber, name.normalize("NFC"));
    }
  }

  directory2bytes(): Uint8Array {
    const data = new Uint8Array(this.size);
    for (let iNumber = 0; iNumber < this.#names.length; iNumber++) {
      for (const { position, bytes } of this.entry2bytes(iNumber)) data.set(bytes, position);
    }
    return data;
  }

  /**
   * The two places that one entry takes: its name, and the length that says that it is in use.
   * They come in the order in which to write them, so that no entry is in use without a name.
   */
  entry2bytes(iNumber: number): Patch[] {
    const text = this.#names[iNumber];
    const name = { position: this.#slotOf(iNumber), bytes: new Uint8Array(MAX_NAME_BYTES) };
    const length = { position: LENGTH_SIZE * iNumber, bytes: new Uint8Array(LENGTH_SIZE) };
    if (text === "") return [length, name];
    name.bytes.set(encoder.encode(text));
    setInt32(length.bytes, 0, text.length);
    return [name, length];
  }

  /** Gives the lowest free inode number to a new file. The directory must not be full. */
  ialloc(name: string): number {
    let iNumber = this.#lowestFree;
    while (this.#names[iNumber] !== "" || this.#nameless.has(iNumber)) iNumber++;
    this.#lowestFree = iNumber + 1;
    this.enter(iNumber, name);
    return iNumber;
  }

  /** Takes an inode's name away. Its number stays in use until `ifree`. */
  unlink(iNumber: number): void {
    this.#iNumbers.delete(this.#names[iNumber]);
    this.#names[iNumber] = "";
    this.#nameless.add(iNumber);
  }

  ifree(iNumber: number): void {
    this.#nameless.delete(iNumber);
    this.#lowestFree = Math.min(this.#lowestFree, iNumber);
  }

  /** The inode number of a file, or -1. */
  namei(name: string): number {
    return this.#iNumbers.get(name) ?? -1;
  }

  /** The name of an inode, or "" if it has none. */
  nameOf(iNumber: number): string {
    return this.#names[iNumber];
  }

  /** Names an inode, in place of any name that it had. */
  enter(iNumber: number, name: string): void {
    this.#iNumbers.delete(this.#names[iNumber]);
    this.#names[iNumber] = name;
    this.#iNumbers.set(name, iNumber);
  }

  #slotOf(iNumber: number): number {
    return LENGTH_SIZE * this.#names.length + MAX_NAME_BYTES * iNumber;
  }
}
