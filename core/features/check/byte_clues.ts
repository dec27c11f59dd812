// Where a wrong byte came from. Their inodes may be in memory only, so a block is found by its bytes.

import { getInt16 } from "../../base/bytes.ts";
import { BLOCK_SIZE, blockOf } from "../../disk/block_device.ts";
import { DIRECT_POINTERS, firstDataBlock } from "../../fs/inode.ts";
import { grouped } from "../../text/mod.ts";
import { accessesIn, at, byLine, imageAfter, servedReads } from "./accesses.ts";
import { lastOf, type Mismatch } from "./judge.ts";
import { USUAL_FILES } from "./moves.ts";
import type { Clue } from "./places.ts";
import type { JavaProgram } from "./subject.ts";

const FIRST_DATA = firstDataBlock(USUAL_FILES);

export function byteClues(mismatch: Mismatch, program: JavaProgram): Clue[] {
  const { reply, expected, facts } = lastOf(mismatch);
  const wrong = mismatch.wrongByte!;
  const position = facts.entry!.position + wrong;
  /** Where that block of the file starts, counted in the buffer. */
  const origin = wrong - position % BLOCK_SIZE;
  const [from, to] = [Math.max(0, origin), Math.min(expected.bytes!.length, origin + BLOCK_SIZE)];
  const holds = (block: Uint8Array, buffer: Uint8Array) =>
    buffer.subarray(from, to).every((byte, i) => byte === block[from - origin + i]);

  const all = accessesIn(mismatch);
  const image = imageAfter(all, mismatch.start);
  const writesTo = (block: number) => all.filter((access) => access.bytes && access.block === block);
  const reads = servedReads(reply.accesses);
  const source = reads.findLast(({ block }) => holds(blockOf(image, block), reply.bytes!));
  const home = all.findLast(({ bytes }) => bytes && holds(bytes, expected.bytes!));

  const clues: Clue[] = [];
  if (source) {
    const written = writesTo(source.block).at(-1);
    const past = written ? "was last written" : "nothing has written since the format. It was read";
    const text = `Byte ${grouped(position)} of the file came from block ${source.block}, which ${past}`;
    clues.push(at(text, written ?? source, program));
  }
  if (home && home.block !== source?.block) {
    const isIntact = holds(blockOf(image, home.block), expected.bytes!);
    const text = `The right bytes ${
      isIntact ? "are" : "were once"
    } in block ${home.block}, which was last written`;
    clues.push(at(text, writesTo(home.block).at(-1)!, program));
    const fetched = reads.find(({ block }) => block === home.block);
    if (fetched && isIntact) clues.push(at("The call read that block", fetched, program));
  }

  const nth = Math.floor(position / BLOCK_SIZE) - DIRECT_POINTERS;
  if (!source || nth < 0 || (home?.block === source.block && source.block >= FIRST_DATA)) return clues;
  const index = all.find(({ block, bytes }) => {
    const [first, entry] = [0, nth].map((each) => getInt16(image, block * BLOCK_SIZE + 2 * each));
    return bytes && block !== source.block && entry === source.block && first >= FIRST_DATA &&
      writesTo(first).length > 0;
  });
  if (!index) return clues;
  const guess = `Guess: entry ${nth} of index block ${index.block} is wrong. That block was written`;
  const lines = byLine(writesTo(index.block), program);
  return [...clues, ...lines.map(([write], i) => at(i === 0 ? guess : "and", write, program))];
}
