// One system call is one transaction. This device notes which blocks a call touches, and puts the
// written ones back if the call throws. Transactions are synchronous and do not nest.

import { BLOCK_SIZE, type BlockDevice } from "./block_device.ts";
import { resized } from "./bytes.ts";

/** The blocks that a call touched, in order. A block touched twice is there twice. */
export interface Touched {
  read: number[];
  written: number[];
}

const USUAL_UNDO_SIZE = 32 * BLOCK_SIZE;

export class TransactionalDisk implements BlockDevice {
  readonly #device: BlockDevice;
  #touched: Touched | undefined;
  // The n-th write of a transaction keeps the block's old bytes in the n-th block of this.
  #undo = new Uint8Array(USUAL_UNDO_SIZE);

  constructor(device: BlockDevice) {
    this.#device = device;
  }

  get blockCount(): number {
    return this.#device.blockCount;
  }

  read(block: number): Uint8Array {
    this.#touched?.read.push(block);
    return this.#device.read(block);
  }

  write(block: number, bytes: Uint8Array, offset = 0): void {
    if (!this.#touched) throw new Error(`Cannot write block ${block}: no transaction is running`);
    const at = this.#touched.written.length * BLOCK_SIZE;
    if (at === this.#undo.length) this.#undo = resized(this.#undo, 4 * at);
    this.#undo.set(this.#device.read(block), at);
    this.#touched.written.push(block);
    this.#device.write(block, bytes, offset);
  }

  /** Runs `action`, all or nothing, and notes in `touched` what it read and wrote. */
  transact<T>(touched: Touched, action: () => T): T {
    if (this.#touched) throw new Error("Cannot start a transaction: one is running");
    this.#touched = touched;
    try {
      return action();
    } catch (error) {
      for (let n = touched.written.length - 1; n >= 0; n--) {
        this.#device.write(touched.written.pop()!, this.#undo.subarray(n * BLOCK_SIZE, (n + 1) * BLOCK_SIZE));
      }
      throw error;
    } finally {
      this.#touched = undefined;
      if (this.#undo.length > USUAL_UNDO_SIZE) this.#undo = new Uint8Array(USUAL_UNDO_SIZE);
    }
  }
}
