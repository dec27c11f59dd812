// What the blocks held before a transaction wrote to them.
//
// This file holds a trick: all the old blocks go into one buffer, which the next transaction uses again.
// The plain way is a list with a new copy of each block. docs/performance.md says what the trick buys.

import { resized } from "../base/bytes.ts";
import { BLOCK_SIZE } from "./block_device.ts";

const USUAL_SIZE = 32 * BLOCK_SIZE;

export class UndoLog {
  /** It starts small, since a race makes thousands of kernels for one call each. */
  #blocks = new Uint8Array();
  #size = 0;

  push(block: Uint8Array): void {
    if (this.#size === this.#blocks.length) {
      this.#blocks = resized(this.#blocks, 4 * this.#size || 2 * BLOCK_SIZE);
    }
    this.#blocks.set(block, this.#size);
    this.#size += BLOCK_SIZE;
  }

  /** The latest block. It is valid until the next `push`. */
  pop(): Uint8Array {
    this.#size -= BLOCK_SIZE;
    return this.#blocks.subarray(this.#size, this.#size + BLOCK_SIZE);
  }

  clear(): void {
    this.#size = 0;
    if (this.#blocks.length > USUAL_SIZE) this.#blocks = new Uint8Array(USUAL_SIZE);
  }
}
