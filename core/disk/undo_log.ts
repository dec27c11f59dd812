// The bytes that a transaction has written, and those that they replaced.
//
// This file holds a trick: they all go into one buffer, which the next transaction uses again, and are copied out of it
// together. The plain way is two new arrays for each write. docs/performance.md says what the trick buys.

import { resized } from "../base/bytes.ts";
import { BLOCK_SIZE } from "./block_device.ts";

const USUAL_SIZE = 32 * BLOCK_SIZE;

/** Some bytes of a block, from `offset` on, before and after the write. */
export interface BlockWrite {
  block: number;
  offset: number;
  before: Uint8Array;
  after: Uint8Array;
}

export class UndoLog {
  /** It starts empty, since a race makes thousands of kernels for one call each. */
  #bytes = new Uint8Array();
  #size = 0;
  /** Where in the buffer each write's old bytes start, its new ones start, and those end. */
  #places: { block: number; offset: number; start: number; middle: number; end: number }[] = [];

  /** It copies the bytes. */
  add({ block, offset, before, after }: BlockWrite): void {
    this.#places.push({
      block,
      offset,
      start: this.#size,
      middle: this.#append(before),
      end: this.#append(after),
    });
  }

  /** Oldest first. They may be kept. */
  writes(): BlockWrite[] {
    if (this.#size === 0) return [];
    const bytes = this.#bytes.slice(0, this.#size);
    return this.#places.map(({ block, offset, start, middle, end }) => ({
      block,
      offset,
      before: bytes.subarray(start, middle),
      after: bytes.subarray(middle, end),
    }));
  }

  clear(): void {
    this.#size = 0;
    this.#places = [];
    if (this.#bytes.length > USUAL_SIZE) this.#bytes = new Uint8Array(USUAL_SIZE);
  }

  /** Returns where they end. */
  #append(bytes: Uint8Array): number {
    const end = this.#size + bytes.length;
    if (end > this.#bytes.length) this.#bytes = resized(this.#bytes, 2 * Math.max(end, BLOCK_SIZE));
    this.#bytes.set(bytes, this.#size);
    return this.#size = end;
  }
}
