// The order of a call's block writes: what a power cut would leave on a disk that has no journal.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { setInt32 } from "../../core/base/bytes.ts";
import { BLOCK_SIZE } from "../../core/disk/block_device.ts";
import { DIRECTORY_ENTRY_SIZE } from "../../core/fs/directory.ts";
import { INODE_SIZE } from "../../core/fs/inode.ts";
import { check } from "../../core/mod.ts";
import { boot, bytes, requireClean, seeded } from "../support/kernel.ts";

const INODES = 16;
const NAMES = ["a", "ab", "b", "notes", "n".repeat(30), "語".repeat(20), "😀😀"];
/** On both sides of a block's end, and of the last direct block's. */
const SIZES = [0, 1, 511, 512, 513, 1500, 5632, 5633, 7000];

function freshDisk() {
  const { sys, kernel } = boot({ blocks: 100 });
  sys.must(sys.format(INODES));
  return kernel.image;
}

/** Other people's programs leave the length in the inode of a file that they delete. */
function diskWithStaleInodes() {
  const image = freshDisk();
  for (let inode = 1; inode < INODES; inode++) setInt32(image, BLOCK_SIZE + inode * INODE_SIZE, 700);
  return image;
}

/** Makes random calls, of which some fail, and returns their steps. */
async function scenario(image, seed) {
  const { sys, kernel } = boot({ image });
  const random = seeded(seed);
  const pick = (choices) => choices[random(choices.length)];
  const data = () => bytes(pick(SIZES), random(251));
  const inFile = (mode, action) => async () => {
    const fd = await sys.open(pick(NAMES), mode);
    action(fd);
    sys.close(fd);
  };
  const calls = [
    inFile("w", (fd) => sys.write(fd, data())),
    inFile("a", (fd) => sys.write(fd, data())),
    inFile("w+", (fd) => {
      sys.seek(fd, random(sys.fsize(fd) + 1), 0);
      sys.write(fd, data());
    }),
    () => sys.put(pick(NAMES), data()),
    () => sys.put(pick(NAMES), data(), { append: true }),
    () => sys.delete(pick(NAMES)),
    () => sys.rename(pick(NAMES), pick(NAMES)),
  ];
  const steps = [];
  kernel.steps.listen((step) => steps.push(step));
  for (let i = 0; i < 60; i++) await pick(calls)();
  return steps;
}

/** The disk after each write of each step, with what fsck finds on it besides leaked blocks. */
function* cutsOf(start, steps) {
  const image = start.slice();
  let report = check(image);
  for (const step of steps) {
    const indexBlocks = report.files.map(({ indirect }) => indirect);
    for (const [i, { block, offset, after }] of step.writes.entries()) {
      image.set(after, block * BLOCK_SIZE + offset);
      report = check(image);
      const harm = report.findings.filter(({ kind }) => kind !== "leaked-blocks");
      yield { step, block, indexBlocks, made: i + 1, lost: step.writes.slice(i + 1), harm };
    }
  }
}

/** The format keeps two facts in two places each, so no order of writes can change them in one go. */
function unavoidableKinds({ step, block, indexBlocks, lost }) {
  // A file that has an index block grows. The index has the new pointers, and the inode not yet the length.
  const isEmptiedFirst = step.files.some(({ kind }) => kind === "truncate");
  const isGrowth = ["write", "put"].includes(step.call) && !isEmptiedFirst;
  if (isGrowth && indexBlocks.includes(block) && lost.length === 1) return ["extra-blocks"];

  // A rename is within its last entry. The name is new, or a part of it is, and the name's length is old.
  const bytesLost = lost.reduce((sum, { after }) => sum + after.length, 0);
  if (step.call === "rename" && bytesLost > 0 && bytesLost < DIRECTORY_ENTRY_SIZE) {
    // fsck may even find that such a directory reads better as UTF-16.
    return ["name-length", "bad-name", "duplicate-name", "utf16-names"];
  }
  return [];
}

async function harmfulCuts(image, seeds) {
  requireClean(image);
  const found = [];
  for (const seed of seeds) {
    for (const cut of cutsOf(image, await scenario(image, seed))) {
      const { step: { call, args, writes }, made, harm } = cut;
      const where = `seed ${seed}, ${call} ${args[0]}, after write ${made} of ${writes.length}`;
      for (const { kind, message } of harm) {
        if (!unavoidableKinds(cut).includes(kind)) found.push(`${where}: [${kind}] ${message}`);
      }
    }
  }
  return found;
}

describe("a power cut without a journal", () => {
  it("only leaks blocks, unless it parts a name or an index block from its length", async () => {
    expect(await harmfulCuts(freshDisk(), [1, 2, 3, 4])).toEqual([]);
  });

  it("gives no new file the stale length of its inode", async () => {
    expect(await harmfulCuts(diskWithStaleInodes(), [5, 6])).toEqual([]);
  });
});
