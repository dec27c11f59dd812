// Where their thread was when it threw or hung, and what it had asked of the disk in vain.

import { getInt16, getInt32 } from "../../base/bytes.ts";
import { BLOCK_SIZE } from "../../disk/block_device.ts";
import { accessesIn, at, LINES_SHOWN } from "./accesses.ts";
import { lastOf, type Mismatch } from "./judge.ts";
import { type Clue, placesOf } from "./places.ts";
import type { DiskAccess, JavaProgram } from "./subject.ts";

const WHERE: Record<string, string> = { loops: "last seen at", waits: "waiting at" };

export function crashClues(mismatch: Mismatch, program: JavaProgram): Clue[] {
  const { crash, accesses } = lastOf(mismatch).reply;
  const { kind, stack } = crash!;
  const clues: Clue[] = placesOf(stack, program).slice(0, LINES_SHOWN)
    .map((place, i) => ({ text: i > 0 ? "called from" : WHERE[kind] ?? "at", place }));

  const refused = accesses.findLast(({ isServed }) => !isServed);
  if (refused) {
    return [...clues, ...refusalClues(refused, { before: accessesIn(mismatch, refused), program })];
  }
  const inner = stack.find(({ owner }) => owner !== "SysLib" && owner !== "Kernel");
  if (!inner || program.get(inner.owner)?.source || /Queue/.test(inner.owner)) return clues;
  return [...clues, { text: `That was in ${inner.owner}.${inner.method}, which is the course's.` }];
}

function refusalClues(
  { kind, block, room }: DiskAccess,
  { before, program }: { before: DiskAccess[]; program: JavaProgram },
): Clue[] {
  const asked = `It asked the disk to ${kind}`;
  if (room < BLOCK_SIZE) {
    return [{ text: `${asked} a block with a buffer of ${room} bytes, which the disk cannot do.` }];
  }
  const clues = [{ text: `${asked} block ${block}, which does not exist.` }];
  // Any index block or unused pointer has a -1, which therefore says nothing of where it came from.
  const link = block !== -1 &&
    before.findLast(({ bytes, block: holder }, i) =>
      bytes && [getInt32(bytes, 0), getInt16(bytes, 0)].includes(block) &&
      before.some((later, j) => j > i && later.kind === "read" && later.block === holder)
    );
  if (!link) return clues;
  const guess = `Guess: it took that number from the start of block ${link.block}, which was written`;
  return [...clues, at(guess, link, program)];
}
