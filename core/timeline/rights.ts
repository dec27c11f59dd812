// What a timeline keeps from those who are not the operator. In the present they can read every block but the
// superblock, and the start of what others print. They get no more of the past, except for the superblock's three
// numbers. No disk mounts without those, and anyone can work them out from the other blocks.

import { resized } from "../base/bytes.ts";
import { BLOCK_SIZE } from "../disk/block_device.ts";
import { FIELDS_SIZE } from "../fs/super_block.ts";
import { BYTES_SHOWN, withoutLink } from "../inspect/call_view.ts";
import type { Step } from "../kernel/step.ts";

export function isConfidential({ call, args, file, error, image, writes }: Step): boolean {
  if (error && [error.message, ...args].some((each) => withoutLink(each) !== each)) return true;
  if (image || (call === "write" && file === undefined)) return true;
  return writes.some(({ block, offset, after }) => block === 0 && offset + after.length > FIELDS_SIZE);
}

export function publicStep(step: Step): Step {
  if (!isConfidential(step)) return step;
  const { args, file, error, image, writes } = step;
  return {
    ...step,
    args: args.map((arg) =>
      arg instanceof Uint8Array ? resized(arg.subarray(0, BYTES_SHOWN), arg.length) : withoutLink(arg)
    ),
    file: withoutLink(file),
    error: error && { ...error, message: withoutLink(error.message) },
    image: image && { before: publicBytes(image.before), after: publicBytes(image.after) },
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

/** A copy of bytes that lie at this offset of the disk. */
function publicBytes(bytes: Uint8Array, offset = 0): Uint8Array {
  return bytes.slice().fill(0, Math.max(0, FIELDS_SIZE - offset), BLOCK_SIZE - offset);
}
