// The record of one write to a block.
//
// This file holds a trick: the record is made by spreading another object. If it were a plain literal, V8 would
// see thousands of them survive one format, take all later ones for long-lived, and free them slowly.
// docs/performance.md says what the trick buys.

import { resized } from "../base/bytes.ts";

/** Some bytes of a block, from `offset` on, before and after the write. */
export interface BlockWrite {
  block: number;
  offset: number;
  before: Uint8Array;
  after: Uint8Array;
}

/** `old` is the whole block before the write. */
export function blockWrite(
  place: { block: number; offset: number },
  old: Uint8Array,
  bytes: Uint8Array,
): BlockWrite {
  return {
    ...place,
    before: old.slice(place.offset, place.offset + bytes.length),
    after: resized(bytes, bytes.length),
  };
}
