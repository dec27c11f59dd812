// One system call is one transaction. This device notes which blocks a call touches, and puts the
// written ones back if the call throws. Transactions are synchronous and do not nest.

import { resized } from "../base/bytes.ts";
import type { BlockDevice } from "./block_device.ts";
import { UndoLog } from "./undo_log.ts";

/** Some bytes of a block, from `offset` on, before and after the write. */
export interface BlockWrite {
  block: number;
  offset: number;
  before: Uint8Array;
  after: Uint8Array;
}

/** The blocks that a call touched, in order. A block touched twice is there twice. */
export interface Touched {
  read: number[];
  written: number[];
  /** Start with an empty list here to get the bytes of each write too. */
  writes?: BlockWrite[];
}

export class TransactionalDisk implements BlockDevice {
  readonly #device: BlockDevice;
  readonly #undoLog = new UndoLog();
  #touched: Touched | undefined;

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
    const old = this.#device.read(block);
    this.#undoLog.push(old);
    this.#touched.written.push(block);
    this.#touched.writes?.push({
      block,
      offset,
      before: old.slice(offset, offset + bytes.length),
      after: resized(bytes, bytes.length),
    });
    this.#device.write(block, bytes, offset);
  }

  /** Runs `action`, all or nothing, and notes in `touched` what it read and wrote. */
  transact<T>(touched: Touched, action: () => T): T {
    if (this.#touched) throw new Error("Cannot start a transaction: one is running");
    this.#touched = touched;
    try {
      return action();
    } catch (error) {
      while (touched.written.length > 0) this.#device.write(touched.written.pop()!, this.#undoLog.pop());
      touched.writes?.splice(0);
      throw error;
    } finally {
      this.#touched = undefined;
      this.#undoLog.clear();
    }
  }
}
