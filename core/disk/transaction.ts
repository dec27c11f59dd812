// One system call is one transaction. This device notes which blocks a call touches, and puts the
// written ones back if the call throws. Transactions are synchronous and do not nest.

import type { BlockDevice } from "./block_device.ts";
import { UndoLog } from "./undo_log.ts";

/** Some bytes of a block, from `offset` on, before and after one write. */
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
    this.#undoLog.add({ block, offset, length: bytes.length }, this.#device.read(block));
    this.#touched.written.push(block);
    this.#device.write(block, bytes, offset);
  }

  /** Runs `action`, all or nothing, and notes in `touched` what it read and wrote. */
  transact<T>(touched: Touched, action: () => T): T {
    if (this.#touched) throw new Error("Cannot start a transaction: one is running");
    this.#touched = touched;
    try {
      const value = action();
      if (touched.writes && touched.written.length > 0) touched.writes = this.#writes();
      return value;
    } catch (error) {
      for (const { block, old } of this.#undoLog.latestFirst()) this.#device.write(block, old);
      touched.written.length = 0;
      throw error;
    } finally {
      this.#touched = undefined;
      this.#undoLog.clear();
    }
  }

  /** A write left in its block what the next write to that block found there. */
  #writes(): BlockWrite[] {
    const foundByNext = new Map<number, Uint8Array>();
    return this.#undoLog.latestFirst().map(({ block, offset, length, old }) => {
      const left = foundByNext.get(block) ?? this.#device.read(block);
      foundByNext.set(block, old);
      const end = offset + length;
      return { block, offset, before: old.slice(offset, end), after: left.slice(offset, end) };
    }).reverse();
  }
}
