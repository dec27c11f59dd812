// A fold is one step that stands for many, and has the number of the last of them. It holds only what differs
// between the moment before them and the moment after them, so nothing can be learned of the moments between.

import { BLOCK_SIZE, blockOf } from "../disk/block_device.ts";
import type { BlockWrite } from "../disk/transaction.ts";
import { keyOfChange, rowsOf, type State } from "../kernel/state.ts";
import type { Step, TableChange } from "../kernel/step.ts";
import { plural } from "../text/mod.ts";

/** A step with its number. */
export type Numbered = [number: number, step: Step];

export function isFold({ call }: Pick<Step, "call">): boolean {
  return call === "fold";
}

/** How many numbers it takes. */
export function spanOf(step: Step): number {
  return isFold(step) ? Number(step.args[0]) : 1;
}

export function numbered(steps: Step[], first: number): Numbered[] {
  let number = first - 1;
  return steps.map((step) => [number += spanOf(step), step]);
}

export function noLongerKept(count: number): string {
  return `The room no longer has ${plural(count, "step")} here, and shows only the sum of their changes.`;
}

/** The bytes of one block that the steps wrote, as they first and last were. The others are 0 in both. */
interface Written {
  before: Uint8Array;
  after: Uint8Array;
  isWritten: Uint8Array;
}

export class Fold {
  #count = 0;
  #spare = new Uint8Array();
  #image: Step["image"];
  readonly #blocks = new Map<number, Written>();
  readonly #rows = new Map<string, TableChange>();

  /** Give it the steps in order. */
  add(step: Step): this {
    this.#count += spanOf(step);
    if (step.image) this.#replaceImage(step.image);
    for (const write of step.writes) this.#write(write);
    for (const change of step.tables) this.#change(change);
    return this;
  }

  toStep(caption: (count: number) => string): Step {
    const [image, count] = [this.#image, this.#count];
    return {
      call: "fold",
      ...{ tid: -1, by: "", isSystemCall: false, args: [count], value: 0, read: [], files: [] },
      notice: caption(count),
      image,
      writes: [...this.#blocks].flatMap(([block, written]) => differences(block, written)),
      // Comparing a pipe's bytes as JSON would take longer than all the rest.
      tables: [...this.#rows.values()].filter(({ table, before, after }) =>
        table === "unread" || JSON.stringify(before) !== JSON.stringify(after)
      ),
    };
  }

  #change(change: TableChange): void {
    const { table, before, after } = change;
    const key = keyOfChange(change);
    const known = this.#rows.get(key);
    if (!known) this.#rows.set(key, { table, before, after } as TableChange);
    else if (known.before || after) known.after = after;
    else this.#rows.delete(key);
  }

  #write({ block, offset, before, after }: BlockWrite): void {
    if (this.#image) return this.#image.after.set(after, block * BLOCK_SIZE + offset);
    const known = this.#blocks.get(block);
    const written = known ?? this.#blocks.set(block, this.#nothingWritten()).get(block)!;
    if (known) {
      for (let i = 0; i < before.length; i++) {
        if (!known.isWritten[offset + i]) known.before[offset + i] = before[i];
      }
    } else {
      written.before.set(before, offset);
    }
    written.isWritten.fill(1, offset, offset + after.length);
    written.after.set(after, offset);
  }

  /** One allocation serves many blocks, since it takes longer than all else that is done for a block. */
  #nothingWritten(): Written {
    if (this.#spare.length === 0) {
      this.#spare = new Uint8Array(3 * BLOCK_SIZE * Math.min(64, 1 + this.#blocks.size));
    }
    const bytes = this.#spare;
    this.#spare = bytes.subarray(3 * BLOCK_SIZE);
    return { before: blockOf(bytes, 0), after: blockOf(bytes, 1), isWritten: blockOf(bytes, 2) };
  }

  #replaceImage({ before, after }: NonNullable<Step["image"]>): void {
    this.#image = { before: this.#image?.before ?? before.slice(), after: after.slice() };
    for (const [block, written] of this.#blocks) {
      for (const { offset, before } of differences(block, written)) {
        this.#image.before.set(before, block * BLOCK_SIZE + offset);
      }
    }
    this.#blocks.clear();
  }
}

/** The fold of `count` steps of which nothing is known but the states before and after them. */
export function foldBetween(before: State, after: State, count: number): Step {
  return new Fold().add({
    ...new Fold().toStep(noLongerKept),
    args: [count],
    image: { before: before.image, after: after.image },
    tables: [...rowsOf(before, "before"), ...rowsOf(after, "after")],
  }).toStep(noLongerKept);
}

/** One write for each run of written bytes in which any has changed. */
function differences(block: number, { before, after, isWritten }: Written): BlockWrite[] {
  const writes: BlockWrite[] = [];
  for (let offset = 0; offset < BLOCK_SIZE; offset++) {
    if (before[offset] === after[offset]) continue;
    const gap = isWritten.indexOf(0, offset);
    const end = gap < 0 ? BLOCK_SIZE : gap;
    writes.push({ block, offset, before: before.subarray(offset, end), after: after.subarray(offset, end) });
    offset = end;
  }
  return writes;
}
