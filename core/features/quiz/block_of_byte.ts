// `blocks`: which block holds a byte. The kernel reads the byte, and so touches that block last.

import { BLOCK_SIZE } from "../../disk/block_device.ts";
import { SEEK_SET } from "../../fs/file_system.ts";
import { DIRECT_POINTERS } from "../../fs/inode.ts";
import { grouped } from "../../text/mod.ts";
import { NUMBER } from "./answers.ts";
import { FD, FILE, GEOMETRY, inodeListing, scatteredFile } from "./disks.ts";
import { type Exercise, firstGood, type Mistake, scaled, type Setting } from "./exercise.ts";

export async function blockOfByte(setting: Setting): Promise<Exercise> {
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
    mistakes: guesses.flatMap(([guess, belief]): Mistake[] =>
      guess === undefined ? [] : [[`${guess}`, belief]]
    ),
    explanation:
      `${grouped(byte)} is ${nth} × ${BLOCK_SIZE} + ${byte % BLOCK_SIZE}, so the byte is in block ${nth} ` +
      "of the file, counted from 0. " +
      `${pointer} leads to it, and that is ${block}.`,
    timeline: bench.timeline(),
  };
}
