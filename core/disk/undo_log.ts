// What the blocks held before a transaction wrote to them.
//
// This file holds a trick: all the old blocks go into one buffer, which is used again by the next
// transaction. The plain way is a new copy of each block. docs/performance.md says what the trick buys.

import { BLOCK_SIZE } from "./block_device.ts";
import { resized } from "./bytes.ts";

const USUAL_SIZE = 32 * BLOCK_SIZE;

/** A write to a block, and the whole block as it was before. `old` is valid until the log is cleared. */
export interface Undo {
  block: number;
  offset: number;
  length: number;
  old: Uint8Array;
}

export class UndoLog {
  #writes: Omit<Undo, "old">[] = [];
  #oldBlocks = new Uint8Array(USUAL_SIZE);

  add(write: Omit<Undo, "old">, old: Uint8Array): void {
    const start = this.#writes.length * BLOCK_SIZE;
    if (start === this.#oldBlocks.length) this.#oldBlocks = resized(this.#oldBlocks, 4 * start);
    this.#oldBlocks.set(old, start);
    this.#writes.push(write);
  }

  latestFirst(): Undo[] {
    return this.#writes.map(({ block, offset, length }, n) => {
      return { block, offset, length, old: this.#oldBlocks.subarray(n * BLOCK_SIZE, (n + 1) * BLOCK_SIZE) };
    }).reverse();
  }

  clear(): void {
    this.#writes = [];
    if (this.#oldBlocks.length > USUAL_SIZE) this.#oldBlocks = new Uint8Array(USUAL_SIZE);
  }
}
