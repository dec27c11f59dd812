// Commands on the disk as a whole.

import { resized } from "../../base/bytes.ts";
import { atOnce, inTurns, type Work } from "../../base/work.ts";
import { BLOCK_SIZE } from "../../disk/block_device.ts";
import { SystemError } from "../../fs/errors.ts";
import { checking, renderRepair, renderReport, type Repair, repairing, type Report } from "../../fsck/mod.ts";
import type { KernelView } from "../../inspect/kernel_view.ts";
import { STDIN } from "../../kernel/terminal.ts";
import { hexLines, table } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
import { type Command, command } from "../command.ts";
import { choice, flag, ignored, ignoredYes, integer, optional, text } from "../params.ts";
import { fields } from "../tables.ts";
import { bytesGiven } from "./system_calls.ts";

/** As fsck(8) exits. */
export const FsckStatus = { clean: 0, repaired: 1, damaged: 4, foreign: 8 } as const;

export function dump(
  view: KernelView,
  { what, number }: { what: "block" | "inode"; number: number },
  columns?: number,
): string {
  if (what === "inode") return `inode ${number}\n${fields(view.inode(number), columns)}`;
  const { title, fields: decoded, hex = [] } = view.block(number);
  return `block ${number}: ${title}\n${fields(decoded, columns)}${hex.map((line) => `${line}\n`).join("")}`;
}

function* inspect(image: Uint8Array, mend: boolean): Work<{ report: Report; repaired?: Repair }> {
  const report = yield* checking(image);
  return mend && report.verdict !== "clean" ? { report, repaired: yield* repairing(image) } : { report };
}

export const DISK_COMMANDS: Command[] = [
  command({
    name: "df",
    summary: "show how full the disk is",
    params: ignored("-h", "-H", "-k", "-i", "-T"),
    looksAtKernel: true,
    run(_, { view, columns }) {
      const { totalBlocks, freeBlocks, totalInodes, readOnly } = view.disk();
      const blocks = [totalBlocks, totalBlocks - freeBlocks, freeBlocks];
      const usedInodes = view.files().length;
      return table([
        ["", "TOTAL", "USED", "FREE"],
        ["blocks", ...blocks],
        ["bytes", ...blocks.map((count) => count * BLOCK_SIZE)],
        ["inodes", totalInodes, usedInodes, totalInodes - usedInodes],
      ]) + (readOnly ? paragraph(readOnly, { columns }) : "");
    },
  }),
  command({
    name: "sync",
    summary: "bring the DISK file up to date now",
    details: "Nothing is at risk without it: whatever has been answered is already in the journal.",
    params: {},
    run: async (_, { sys }) => void sys.must(await sys.sync()),
  }),
  command({
    name: "dump",
    summary: "show a block or an inode, decoded",
    inHelp: ["See the tables and blocks", "dump block N"],
    params: { what: choice(["block", "inode"]), number: integer("NUMBER") },
    looksAtKernel: true,
    run: (wanted, { view, columns }) => dump(view, wanted, columns),
  }),
  command({
    name: "rawread",
    summary: "read one block",
    details:
      "It shows hex on the terminal, and gives the bytes to a pipe or a file. Block 0 is the operator's.",
    params: { block: integer("BLOCK") },
    async run({ block }, { sys, toTerminal }) {
      const bytes = new Uint8Array(BLOCK_SIZE);
      sys.must(await sys.rawread(block, bytes));
      return toTerminal ? `${hexLines(bytes).join("\n")}\n` : bytes;
    },
  }),
  command({
    name: "rawwrite",
    summary: "overwrite one block, and mount the disk afresh",
    details: "For the operator, while no file is open. TEXT is read as by write, and zeros fill the rest.",
    params: { block: integer("BLOCK"), text: optional(text("TEXT")) },
    async run({ block, text }, invocation) {
      const { sys } = invocation;
      const given = await bytesGiven(text, invocation);
      if (given.length > BLOCK_SIZE) {
        throw new SystemError("EINVAL", `that is ${given.length} bytes; a block holds ${BLOCK_SIZE}`);
      }
      // No file may be open, and that includes the one in `rawwrite 5 < saved`.
      if (text === undefined && invocation.frame.setAside?.saved.has(STDIN)) await sys.close(STDIN);
      sys.must(await sys.rawwrite(block, resized(given, BLOCK_SIZE)));
      if (invocation.view.health.verdict !== "clean") {
        invocation.remark("the disk is now damaged; fsck says how");
      }
    },
  }),
  command({
    name: "fsck",
    summary: "check the disk, and say what is wrong with it",
    inHelp: ["See the tables and blocks", "fsck"],
    details: "Its status is 0 for a clean disk, 1 after a repair, and 4 for damage.",
    params: {
      mend: flag("--repair", "for the operator: save a snapshot, close everyone's files and mend the disk"),
      yes: ignoredYes,
    },
    looksAtKernel: true,
    async run({ mend }, invocation) {
      const { sys, view, columns } = invocation;
      if (mend) view.requireDiskWriter("repair the disk");
      invocation.reserve().resize((mend ? 2 : 1) * view.imageSize);
      let hasChanged = false;
      const stopListening = view.steps.listen(({ writes, image }) =>
        hasChanged ||= writes.length > 0 || !!image
      );
      const inTime = await inTurns(inspect(view.copyOfImage(), mend), () => invocation.shell.pace())
        .finally(stopListening);
      // A repair of an older disk would undo what others have written since.
      const { report, repaired } = mend && hasChanged ? atOnce(inspect(view.copyOfImage(), mend)) : inTime;
      invocation.status = FsckStatus[report.verdict];
      if (!repaired) return renderReport(report, { columns });
      sys.must(await sys.load(repaired.image, { reason: "repair", detail: "repaired the disk" }));
      invocation.status = FsckStatus.repaired;
      const kept = paragraph("The disk as it was is kept, as the last in snapshot list.", { columns });
      return [renderReport(report, { columns }), renderRepair(repaired, { columns }), kept].join("\n");
    },
  }),
];
