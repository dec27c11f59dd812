// `blocks`: how a file's bytes lie in blocks, and which of those a call writes.

import { BLOCK_SIZE, blocksFor } from "../../disk/block_device.ts";
import { SEEK_SET } from "../../fs/file_system.ts";
import { blocksToFormat } from "../../fs/format.ts";
import { blocksTaken, DIRECT_POINTERS, inodeBlock, NO_BLOCK } from "../../fs/inode.ts";
import type { Mode } from "../../fs/modes.ts";
import type { FoundFile } from "../../fsck/mod.ts";
import { unique } from "../../fsck/numbers.ts";
import { grouped, plural } from "../../text/mod.ts";
import { storedFiles } from "../../timeline/as_stored.ts";
import type { Timeline } from "../../timeline/timeline.ts";
import { blockList, BLOCKS, NUMBER } from "./answers.ts";
import { Bench, INODES } from "./bench.ts";
import { FD, FILE, freeListOf, GEOMETRY, inodeListing, lengthOf, scatteredFile } from "./disks.ts";
import { type Exercise, firstGood, type Mistake, pickReached, scaled, type Setting } from "./exercise.ts";
import { ABOUT_UPDATE, mistakesIn, StudentModel } from "./model.ts";
import { introductionTo, listingOf, type ProgramLine, usesMode, zeros } from "./program.ts";
import { modeUnder, otherThan } from "./rules.ts";
import { listed, sentences } from "./wording.ts";

/** Enough blocks for any program of writes. */
const ROOMY = 128;

export async function blocks(setting: Setting): Promise<Exercise> {
  const make = pickReached(setting, [[0, blocksOfFile], [0, blockOfByte], [0.2, blocksOfCall]]);
  const exercise = await make(setting);
  const timeline: Timeline = { ...exercise.timeline, kind: "disk" };
  return { ...exercise, timeline, decides: ({ writes }) => writes.length > 0 };
}

/** Which block holds a byte. The kernel reads the byte, and so touches that block last. */
async function blockOfByte(setting: Setting): Promise<Exercise> {
  const { random } = setting;
  const blockCount = random.between(scaled(setting, 3, 14), scaled(setting, 9, 30));
  const nth = random.between(scaled(setting, 1, 10), blockCount - 1);
  const { bench, file } = await firstGood(setting, async () => {
    const scattered = await scatteredFile(setting, blockCount);
    // Counting on from the first block must not be enough.
    return scattered.file.blocks[nth] === scattered.file.blocks[0] + nth ? undefined : scattered;
  });
  const within = random.chance(0.3) ? random.pick([0, BLOCK_SIZE - 1]) : random.between(0, BLOCK_SIZE - 1);
  const byte = Math.min(nth * BLOCK_SIZE + within, file.size - 1);
  await bench.run({ call: "open", name: FILE, mode: "r" });
  await bench.run({ call: "seek", fd: FD, offset: byte, whence: SEEK_SET });
  await bench.run({ call: "read", fd: FD, length: 1 });
  const block = bench.latestStep.read.at(-1)!;
  const isIndexed = nth >= DIRECT_POINTERS;
  const pointer = isIndexed
    ? `The direct pointers reach blocks 0 to ${DIRECT_POINTERS - 1}, ` +
      `so entry ${nth - DIRECT_POINTERS} of the index block`
    : `Direct pointer ${nth}`;
  const guesses: [number | undefined, Mistake[1]][] = [
    [isIndexed ? file.blocks.toSpliced(DIRECT_POINTERS, 0, file.indirect)[nth] : undefined, "indexHoldsData"],
    [file.blocks[nth - 1], "countsFromOne"],
    [isIndexed ? file.blocks[nth + DIRECT_POINTERS] : undefined, "indexListsAll"],
    [file.blocks[0] + nth, "contiguous"],
    [nth, "fileBlockIsDiskBlock"],
  ];
  return {
    question: [
      `${GEOMETRY} This is the inode of ${FILE}.`,
      inodeListing(file),
      `Which block of the disk holds byte ${grouped(byte)} of ${FILE}? The first byte is byte 0.`,
    ],
    form: NUMBER,
    answer: String(block),
    mistakes: guesses.filter(([guess]) => guess !== undefined).map(([guess, belief]) => [`${guess}`, belief]),
    explanation:
      `${grouped(byte)} is ${nth} × ${BLOCK_SIZE} + ${byte % BLOCK_SIZE}, so the byte is in block ${nth} ` +
      "of the file, counted from 0. " +
      `${pointer} leads to it, and that is ${block}.`,
    timeline: bench.timeline(),
  };
}

/** How many blocks a file takes after a few writes. */
async function blocksOfFile(setting: Setting): Promise<Exercise> {
  const [program, { rules }] = [writingProgram(setting), setting];
  const bench = await Bench.after(program, rules, ROOMY);
  const other = await Bench.after(program, otherThan(rules), ROOMY);
  const freeAtFirst = ROOMY - blocksToFormat(INODES);
  const [answer, elsewhere] = [bench, other].map(({ view }) => String(freeAtFirst - view.disk().freeBlocks));
  const { length, blocks, indirect } = bench.view.files().find(({ name }) => name === FILE)!;
  const index = Number(indirect !== NO_BLOCK);
  const sizes = program.flatMap((line) => line.call === "write" ? line.data.length : []);
  const apart = sizes.reduce((sum, size) => sum + blocksFor(size), 0);
  const imagined = ({ files }: StudentModel) => String(blocksTaken(files.get(FILE)!.length));
  return {
    question: [
      `${introductionTo(program)} Each head gives its write that many bytes.`,
      listingOf(program, bench.printed),
      `${GEOMETRY} How many blocks does ${FILE} take at the end? Leave out its inode and the directory.`,
    ],
    form: NUMBER,
    answer,
    dependsOn: elsewhere !== answer || usesMode("r+", program) ? ["keeps"] : [],
    isRightElsewhere: (given) => given === elsewhere,
    mistakes: [
      [String(blocks.length), "indexIsFree"],
      [String(Math.floor(length / BLOCK_SIZE) + index), "roundsDown"],
      [String(blocks.length + 1), "alwaysIndexed"],
      ...mistakesIn({ program, rules }, [ABOUT_UPDATE[rules], "writeKeeps", "writeInserts"], imagined),
      [String(blocksTaken(BLOCK_SIZE * apart)), "writesStartBlocks"],
    ],
    explanation: `${FILE} ends up with ${plural(length, "byte")}, for which it needs ` +
      `${plural(blocks.length, "data block")}. ` +
      (index
        ? `That is more than the ${DIRECT_POINTERS} direct pointers reach, so it takes an index block too.`
        : "The direct pointers are enough for that, so it has no index block."),
    timeline: bench.timeline(),
  };
}

/** Between its writes it may seek back, or open the file again. */
function writingProgram(setting: Setting): ProgramLine[] {
  const { random, rules } = setting;
  const someZeros = (most: number) => zeros(lengthOf(random.between(1, most), random));
  const write = (most: number): ProgramLine => ({ call: "write", fd: FD, data: someZeros(most) });
  const open = (mode: Mode): ProgramLine => ({ call: "open", name: FILE, mode: modeUnder(rules, mode) });
  const reopen = (mode: Mode): ProgramLine[] => [{ call: "close", fd: FD }, open(mode)];
  const program: ProgramLine[] = [open("w"), write(scaled(setting, 16, 24))];
  for (let writes = scaled(setting, 0, 2) + random.between(0, 1); writes > 0; writes--) {
    const { files, table } = new StudentModel(program, rules);
    const { length } = files.get(FILE)!;
    const offset = 100 * random.between(0, Math.floor(length / 100));
    const mode = random.pick(["w", "w+", "r+", "a"] as const);
    // Where a write goes after a seek in mode a is a corner in which ThreadOS differs from Unix.
    const beforeSeek = table.get(FD)!.mode === "a" ? reopen("r+") : [];
    const between = pickReached<ProgramLine[]>(setting, [
      [0, []],
      [0.3, [...beforeSeek, { call: "seek", fd: FD, offset, whence: SEEK_SET }]],
      [0.4, reopen(mode)],
    ]);
    program.push(...between, write(scaled(setting, 4, 14)));
  }
  return program;
}

const CALLS = [[0, "overwrite"], [0, "append"], [0.4, "append"], [0.6, "empty"], [0.8, "delete"]] as const;

/** Which blocks one call writes. */
async function blocksOfCall(setting: Setting): Promise<Exercise> {
  const { random } = setting;
  const kind = pickReached(setting, CALLS);
  const isWrite = kind === "overwrite" || kind === "append";
  const blockCount = isWrite
    ? random.between(scaled(setting, 2, 9), scaled(setting, 8, 14))
    : random.between(2, 13);
  const { bench, file, directory } = await scatteredFile(setting, blockCount);
  const free = freeListOf(bench.state.image);
  const deed = isWrite
    ? await writeTo(bench, file, kind === "append", setting)
    : await takeBlocksAway(bench, kind);
  const written = unique(bench.latestStep.writes.map(({ block }) => block));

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
    dependsOn: isWrite ? ["keeps"] : [],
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
async function writeTo(bench: Bench, file: FoundFile, appends: boolean, setting: Setting): Promise<string> {
  const { random, rules } = setting;
  const mode = modeUnder(rules, "r+");
  const offset = appends ? file.size : 100 * random.between(0, Math.floor(file.size / 100));
  const size = 100 * random.between(1, scaled(setting, 8, 18));
  await bench.run({ call: "open", name: FILE, mode });
  await bench.run({ call: "seek", fd: FD, offset, whence: SEEK_SET });
  await bench.run({ call: "write", fd: FD, data: "x".repeat(size) });
  return `A thread has ${FILE} open in mode ${mode}, with the seek pointer at ${grouped(offset)}. ` +
    `It writes ${plural(size, "byte")}.`;
}

async function takeBlocksAway(bench: Bench, kind: "empty" | "delete"): Promise<string> {
  await bench.run(kind === "empty" ? { call: "open", name: FILE, mode: "w" } : { call: kind, name: FILE });
  return kind === "delete" ? `A thread deletes ${FILE}.` : `A thread opens ${FILE} in mode w.`;
}
