// One system call is one transaction. This device notes which blocks a call touches, and puts the
// written ones back if the call throws. Transactions are synchronous and do not nest.

import { part } from "../base/bytes.ts";
import type { BlockDevice } from "./block_device.ts";
import { type BlockWrite, UndoLog } from "./undo_log.ts";

export type { BlockWrite };

/** The blocks that a call touched, in order. A block touched twice is there twice. */
export interface Touched {
  read: number[];
  /** Start with an empty list here to get them. */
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
    const before = part(this.#device.read(block), offset, offset + bytes.length);
    this.#undoLog.add({ block, offset, before, after: bytes });
    this.#device.write(block, bytes, offset);
  }

  /** Runs `action`, all or nothing, and notes in `touched` what it read and wrote. */
  transact<T>(touched: Touched, action: () => T): T {
    if (this.#touched) throw new Error("Cannot start a transaction: one is running");
    this.#touched = touched;
    try {
      const result = action();
      touched.writes &&= this.#undoLog.writes();
      return result;
    } catch (error) {
      for (const { block, offset, before } of this.#undoLog.writes().reverse()) {
        this.#device.write(block, before, offset);
      }
      throw error;
    } finally {
      this.#touched = undefined;
      this.#undoLog.clear();
    }
  }
}
