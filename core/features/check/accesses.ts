// What a traced run did to their disk, and the lines of theirs that did it.

import { resized } from "../../base/bytes.ts";
import { BLOCK_SIZE, DEFAULT_BLOCKS } from "../../disk/block_device.ts";
import { numbered } from "../../fsck/wording.ts";
import type { Mismatch } from "./judge.ts";
import { type Clue, nameOf, placesOf } from "./places.ts";
import type { DiskAccess, JavaProgram } from "./subject.ts";

export const LINES_SHOWN = 3;

/** All of a run, or those before one of them. */
export function accessesIn({ replies }: Mismatch, until?: DiskAccess): DiskAccess[] {
  const all = replies.flatMap(({ accesses }) => accesses);
  return until ? all.slice(0, all.indexOf(until)) : all;
}

export function servedReads(accesses: DiskAccess[]): DiskAccess[] {
  return accesses.filter(({ kind, isServed }) => kind === "read" && isServed);
}

export function imageAfter(accesses: DiskAccess[], start?: Uint8Array): Uint8Array {
  const image = resized(start ?? new Uint8Array(), DEFAULT_BLOCKS * BLOCK_SIZE);
  for (const { block, bytes } of accesses) {
    if (bytes && block < DEFAULT_BLOCKS) image.set(bytes, block * BLOCK_SIZE);
  }
  return image;
}

/** Ends the text with where the access was made. A cache may write a block long after it was given it. */
export function at(text: string, { stack }: DiskAccess, program: JavaProgram): Clue {
  const [place] = placesOf(stack, program);
  const how = stack.some(({ owner }) => owner === "Cache") ? `${text} through the cache` : text;
  if (place) return { text: `${how} at`, place };
  return {
    text: `${how} in the course's ${stack.find(({ owner }) => owner !== "SysLib")?.owner ?? "SysLib"}.`,
  };
}

/** The last few groups of accesses that one line has made. */
export function byLine(accesses: DiskAccess[], program: JavaProgram): DiskAccess[][] {
  const groups = Map.groupBy(
    accesses,
    ({ kind, stack }) => `${kind} ${placesOf(stack, program).map(nameOf)[0]}`,
  );
  return [...groups.values()].slice(-LINES_SHOWN);
}

export function accessClues(
  accesses: DiskAccess[],
  { who, program }: { who: string; program: JavaProgram },
): Clue[] {
  return byLine(accesses.filter(({ kind }) => kind !== "sync"), program).map((group) => {
    const blocks = numbered("block", group.map(({ block }) => block));
    return at(`${who} ${group[0].kind === "read" ? "read" : "wrote"} ${blocks}`, group[0], program);
  });
}
