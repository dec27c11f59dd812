// `blocks`: how many blocks a file takes after a few writes.

import { BLOCK_SIZE, blocksFor } from "../../disk/block_device.ts";
import { SEEK_SET } from "../../fs/file_system.ts";
import type { Mode } from "../../fs/file_table.ts";
import { blocksTaken, DIRECT_POINTERS, NO_BLOCK } from "../../fs/inode.ts";
import { plural } from "../../text/mod.ts";
import { NUMBER } from "./answers.ts";
import { Bench } from "./bench.ts";
import { FD, FILE, GEOMETRY, lengthOf } from "./disks.ts";
import { type Exercise, pickReached, scaled, type Setting } from "./exercise.ts";
import { mistakesIn, Model } from "./model.ts";
import { introductionTo, type Line, listingOf, zeros } from "./program.ts";

export async function blocksOfFile(setting: Setting): Promise<Exercise> {
  const program = writingProgram(setting);
  const bench = new Bench({ blocks: 128 });
  const { freeBlocks } = bench.view.disk();
  for (const line of program) await bench.run(line);
  const { length, blocks, indirect } = bench.view.files().find(({ name }) => name === FILE)!;
  const index = Number(indirect !== NO_BLOCK);
  const sizes = program.flatMap((line) => line.call === "write" ? line.data.length : []);
  const imagined = ({ files }: Model) => String(blocksTaken(files.get(FILE)!.length));
  return {
    question: [
      `${introductionTo(program)} Each head gives its write that many bytes.`,
      listingOf(program, bench.printed),
      `${GEOMETRY} How many blocks does ${FILE} take at the end? Leave out its inode and the directory.`,
    ],
    form: NUMBER,
    answer: String(freeBlocks - bench.view.disk().freeBlocks),
    mistakes: [
      [String(blocks.length), "indexIsFree"],
      [String(Math.floor(length / BLOCK_SIZE) + index), "roundsDown"],
      [String(blocks.length + 1), "alwaysIndexed"],
      ...mistakesIn(program, ["updateEmpties", "writeKeeps", "writeInserts"], imagined),
      [
        String(blocksTaken(BLOCK_SIZE * sizes.reduce((sum, size) => sum + blocksFor(size), 0))),
        "writesStartBlocks",
      ],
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
function writingProgram(setting: Setting): Line[] {
  const { random } = setting;
  const write = (most: number): Line => ({
    call: "write",
    fd: FD,
    data: zeros(lengthOf(random.between(1, most), random)),
  });
  const reopen = (mode: Mode): Line[] => [{ call: "close", fd: FD }, { call: "open", name: FILE, mode }];
  const program: Line[] = [{ call: "open", name: FILE, mode: "w" }, write(scaled(setting, 16, 24))];
  for (let writes = scaled(setting, 0, 2) + random.between(0, 1); writes > 0; writes--) {
    const { files, table } = new Model(program);
    const { length } = files.get(FILE)!;
    const offset = 100 * random.between(0, Math.floor(length / 100));
    const mode = random.pick(["w", "w+", "w+", "a"] as const);
    // Where a write goes after a seek in mode a is a corner in which ThreadOS differs from Unix.
    const beforeSeek = table.get(FD)!.mode === "a" ? reopen("w+") : [];
    const between = pickReached<Line[]>(setting, [
      [0, []],
      [0.3, [...beforeSeek, { call: "seek", fd: FD, offset, whence: SEEK_SET }]],
      [0.4, reopen(mode)],
    ]);
    program.push(...between, write(scaled(setting, 4, 14)));
  }
  return program;
}
