// `blocks`: which blocks one call writes.

import { SEEK_SET } from "../../fs/file_system.ts";
import { inodeBlock, NO_BLOCK } from "../../fs/inode.ts";
import type { FoundFile } from "../../fsck/mod.ts";
import { grouped, plural } from "../../text/mod.ts";
import { storedFiles } from "../../timeline/as_stored.ts";
import { blockList, BLOCKS } from "./answers.ts";
import { Bench } from "./bench.ts";
import { FD, FILE, freeListOf, GEOMETRY, inodeListing, scatteredFile } from "./disks.ts";
import { type Exercise, type Mistake, pickReached, scaled, type Setting } from "./exercise.ts";
import { listed, sentences } from "./wording.ts";

const CALLS: [from: number, "overwrite" | "append" | "empty" | "delete"][] = [
  [0, "overwrite"],
  [0, "append"],
  [0.4, "append"],
  [0.6, "empty"],
  [0.8, "delete"],
];

export async function blocksOfCall(setting: Setting): Promise<Exercise> {
  const { random } = setting;
  const kind = pickReached(setting, CALLS);
  const isWrite = kind === "overwrite" || kind === "append";
  const blockCount = isWrite
    ? random.between(scaled(setting, 2, 9), scaled(setting, 8, 14))
    : random.between(2, 13);
  const { bench, file, directory } = await scatteredFile(setting, blockCount);
  const free = freeListOf(bench.state.image);
  const deed = isWrite
    ? await writeTo(bench, { file, appends: kind === "append", setting })
    : await takeBlocksAway(bench, kind);
  const written = [...new Set(bench.latestStep.writes.map(({ block }) => block))].sort((a, b) => a - b);

  // An index block that the call has freed counts with the data blocks.
  const [inode, index] = [inodeBlock(file.inode), storedFiles(bench.state.image)[2]?.indirect ?? NO_BLOCK];
  const data = written.filter((block) => ![0, inode, index, ...directory.blocks].includes(block));
  const roles: [number[], string][] = [
    [data, isWrite ? "for the bytes" : "to link the freed blocks into the free list"],
    [[index], "because it is the index block, and gets new entries"],
    [[0], "because the free list has a new head"],
    [[inode], "because the inode has a new length"],
    [directory.blocks, "to remove the name"],
  ];
  const without = (blocks: number[]) => blockList(written.filter((block) => !blocks.includes(block)));
  const mistakes: Mistake[] = [
    [without([0]), "superblockStays"],
    [without([inode]), "inodeStays"],
    [without(isWrite ? [index] : [file.indirect]), "indexStays"],
    [without(isWrite ? [0, inode, index] : []), "onlyData"],
    [without(isWrite ? [] : data), "freeingWritesNothing"],
    [blockList([...written, inode]), "inodeAlwaysWritten"],
  ];
  return {
    question: [
      `${GEOMETRY} Block 0 is the superblock, block ${inode} holds the inodes, and block ${directory.blocks} the ` +
      "directory. The superblock has the number of the first free block, and each free block that of the next.",
      [...inodeListing(file), `free list: ${free.join(" ")}`],
      `${deed} Which blocks does that one call write? All that it changes goes to the disk at once.`,
    ],
    form: BLOCKS,
    answer: blockList(written),
    mistakes: mistakes.filter(([answer]) => answer !== ""),
    explanation: sentences(
      ...roles.filter(([blocks]) => written.includes(blocks[0]))
        .map(([blocks, why]) =>
          `${blocks.length > 1 ? `Blocks ${listed(blocks)} are` : `Block ${blocks} is`} written ${why}.`
        ),
      !written.includes(0) && "The file needs no new block, so the free list stays as it is.",
      !written.includes(inode) && "Its length stays too, and so does its inode.",
    ),
    timeline: bench.timeline(),
  };
}

/** Makes the call, and says what it is. */
async function writeTo(
  bench: Bench,
  { file, appends, setting }: { file: FoundFile; appends: boolean; setting: Setting },
): Promise<string> {
  const { random } = setting;
  const offset = appends ? file.size : 100 * random.between(0, Math.floor(file.size / 100));
  const size = 100 * random.between(1, scaled(setting, 8, 18));
  await bench.run({ call: "open", name: FILE, mode: "w+" });
  await bench.run({ call: "seek", fd: FD, offset, whence: SEEK_SET });
  await bench.run({ call: "write", fd: FD, data: "x".repeat(size) });
  return `A thread has ${FILE} open in mode w+, with the seek pointer at ${grouped(offset)}. ` +
    `It writes ${plural(size, "byte")}.`;
}

async function takeBlocksAway(bench: Bench, kind: "empty" | "delete"): Promise<string> {
  await bench.run(
    kind === "delete" ? { call: "delete", name: FILE } : { call: "open", name: FILE, mode: "w" },
  );
  return kind === "delete" ? `A thread deletes ${FILE}.` : `A thread opens ${FILE} in mode w.`;
}
