// How two images of a disk differ.

import { BLOCK_SIZE, blockOf } from "../disk/block_device.ts";
import type { BlockWrite } from "../disk/transaction.ts";
import { range } from "./numbers.ts";

export function differs(a: Uint8Array, b: Uint8Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return true;
  return a.length !== b.length;
}

/** A write for each block that differs, with copies of its bytes. */
export function writesBetween(before: Uint8Array, after: Uint8Array): BlockWrite[] {
  return range(0, after.length / BLOCK_SIZE)
    .map((block) => ({ block, offset: 0, before: blockOf(before, block), after: blockOf(after, block) }))
    .filter(({ before, after }) => differs(before, after))
    .map((write) => ({ ...write, before: write.before.slice(), after: write.after.slice() }));
}
