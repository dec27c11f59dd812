// What a timeline keeps from those who are not the operator. In the present they can read every block but the
// superblock, and the start of what others print or pipe. They get no more of the past, except for the superblock's three
// numbers. No disk mounts without those, and anyone can work them out from the other blocks.

import { resized } from "../base/bytes.ts";
import { BLOCK_SIZE } from "../disk/block_device.ts";
import { FIELDS_SIZE } from "../fs/super_block.ts";
import { BYTES_SHOWN, withoutLink } from "../inspect/call_view.ts";
import type { State } from "../kernel/state.ts";
import type { Step, UnreadRow } from "../kernel/step.ts";

export function isConfidential({ call, args, file, error, image, writes, tables }: Step): boolean {
  if (error && [error.message, ...args].some((each) => withoutLink(each) !== each)) return true;
  if (image || (call === "write" && file === undefined)) return true;
  if (tables.some(({ table }) => table === "unread")) return true;
  return writes.some(({ block, offset, after }) => block === 0 && offset + after.length > FIELDS_SIZE);
}

export function publicStep(step: Step): Step {
  if (!isConfidential(step)) return step;
  const { args, file, error, image, writes, tables } = step;
  return {
    ...step,
    args: args.map((arg) => arg instanceof Uint8Array ? onlyStartOf(arg) : withoutLink(arg)),
    file: withoutLink(file),
    error: error && { ...error, message: withoutLink(error.message) },
    image: image && { before: publicBytes(image.before), after: publicBytes(image.after) },
    tables: tables.map((change) =>
      change.table === "unread"
        ? {
          ...change,
          before: change.before && publicRow(change.before),
          after: change.after && publicRow(change.after),
        }
        : change
    ),
    writes: writes.map((write) => {
      const { block, offset, before, after } = write;
      return block > 0
        ? write
        : { ...write, before: publicBytes(before, offset), after: publicBytes(after, offset) };
    }),
  };
}

export function withholdSuperblock({ image }: { image: Uint8Array }): void {
  image.fill(0, FIELDS_SIZE, BLOCK_SIZE);
}

/** For a state that is sent with public steps. */
export function withholdSecrets(state: State): void {
  withholdSuperblock(state);
  state.unread = Object.fromEntries(Object.entries(state.unread).map(([key, row]) => [key, publicRow(row)]));
}

function publicRow(row: UnreadRow): UnreadRow {
  return { ...row, bytes: onlyStartOf(row.bytes) };
}

function onlyStartOf(bytes: Uint8Array): Uint8Array {
  return resized(bytes.subarray(0, BYTES_SHOWN), bytes.length);
}

/** A copy of bytes that lie at this offset of the disk. */
function publicBytes(bytes: Uint8Array, offset = 0): Uint8Array {
  return bytes.slice().fill(0, Math.max(0, FIELDS_SIZE - offset), BLOCK_SIZE - offset);
}
