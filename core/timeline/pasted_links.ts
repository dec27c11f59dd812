// Takes the links that users have pasted out of a timeline that is to be handed on. In a terminal one becomes
// `[link]`. Elsewhere it becomes stars, so that no file changes its size.

import { concat } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf } from "../disk/block_device.ts";
import type { BlockWrite } from "../disk/transaction.ts";
import { idleState, redo } from "../kernel/state.ts";
import { withoutLinks } from "../text/links.ts";
import { isFold } from "./fold.ts";
import { momentOf } from "./moment.ts";
import type { Timeline } from "./timeline.ts";

const STAR = "*";

/** One character for each byte. */
const latin1 = new TextDecoder("latin1");

/** It changes the timeline, which must be at its start. */
export function takeOutLinks(timeline: Timeline): void {
  const { state, steps, transcript = [] } = timeline;
  for (const shown of transcript) shown.text = withoutLinks(shown.text);
  // A link may lie across two blocks, so whole files and whole writes come first.
  const real = structuredClone(state);
  starFiles(state.image, timeline);
  for (const step of steps) {
    redo(real, step);
    if (step.image) starFiles(step.image.after, timeline);
    if (!isFold(step)) starAcross(step.writes.map(({ after }) => after));
    // A fold has only the bytes that differ, which may be the key without the rest of its link.
    else if (step.writes.length > 0) takeFrom(starFiles(real.image.slice(), timeline), step.writes);
  }
  starWithin(timeline);
  recomputeOldBytes(timeline);
}

function starFiles(image: Uint8Array, { role, state: { rules } }: Timeline): Uint8Array {
  const { files } = momentOf({ role, state: idleState(image, rules) }).inspection;
  for (const { blocks } of files) starAcross(blocks.map((block) => blockOf(image, block)));
  return image;
}

function takeFrom(image: Uint8Array, writes: BlockWrite[]): void {
  for (const { block, offset, after } of writes) {
    after.set(blockOf(image, block).subarray(offset, offset + after.length));
  }
}

function starred(text: string): string {
  return withoutLinks(text, (link) => STAR.repeat(link.length));
}

function starAcross(pieces: Uint8Array[]): void {
  const text = latin1.decode(concat(pieces));
  const hidden = starred(text);
  if (hidden === text) return;
  let at = 0;
  for (const piece of pieces) {
    piece.set(piece.map((byte) => hidden[at++] === STAR ? STAR.charCodeAt(0) : byte));
  }
}

/** In every text and all bytes that the data holds. */
function starWithin(data: object): void {
  for (const [key, value] of Object.entries(data)) {
    if (typeof value === "string") Object.assign(data, { [key]: starred(value) });
    else if (value instanceof Uint8Array) starAcross([value]);
    else if (typeof value === "object" && value !== null) starWithin(value);
  }
}

/** What a step replaced must be what the steps before it have left. */
function recomputeOldBytes({ state, steps }: Timeline): void {
  let disk = state.image.slice();
  for (const { image, writes } of steps) {
    if (image) [image.before, disk] = [disk, image.after.slice()];
    for (const write of writes) {
      const start = write.block * BLOCK_SIZE + write.offset;
      write.before = disk.slice(start, start + write.after.length);
      disk.set(write.after, start);
    }
  }
}
