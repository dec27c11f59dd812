// One copy of a race's disk, which is used again and again. Only the blocks that were written are put back.

import { BLOCK_SIZE, blockOf } from "../../disk/block_device.ts";
import type { Step } from "../../kernel/step.ts";

export class ScratchDisk {
  readonly image: Uint8Array;
  readonly #original: Uint8Array;
  readonly #changed = new Set<number>();

  constructor(original: Uint8Array) {
    this.#original = original;
    this.image = original.slice();
  }

  /** Call this for each step that is made on the image. */
  note({ writes }: Step): void {
    for (const { block } of writes) this.#changed.add(block);
  }

  /** Makes it the original again, but for these blocks. */
  reset(blocks: ReadonlyMap<number, Uint8Array> = new Map()): Uint8Array {
    for (const block of this.#changed) this.image.set(blockOf(this.#original, block), block * BLOCK_SIZE);
    this.#changed.clear();
    for (const [block, bytes] of blocks) {
      this.image.set(bytes, block * BLOCK_SIZE);
      this.#changed.add(block);
    }
    return this.image;
  }
}
