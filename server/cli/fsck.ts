// `threados fsck`

import { SystemError } from "../../core/fs/errors.ts";
import { check, renderRepair, renderReport, repair, type Report } from "../../core/fsck/mod.ts";
import { FsckStatus } from "../../core/shell/commands/disk.ts";
import { UsageError } from "../../core/shell/errors.ts";
import { escapeText } from "../../core/text.ts";
import { explain, isHostError } from "../failures.ts";
import { createImage, readImage, requireOtherFile } from "./images.ts";
import { print, type Subcommand } from "./subcommand.ts";

export const fsck: Subcommand = {
  name: "fsck",
  summary: "say what is wrong with an image, which is never changed",
  operands: ["IMAGE"],
  flags: {
    json: { help: "print the verdict, the findings and the files as JSON" },
    repair: { help: "write a mended copy to --out" },
    out: { value: "FILE", help: "where the mended copy goes" },
    force: { help: "replace FILE if it exists" },
  },
  failureStatus: FsckStatus.foreign,
  async run({ operands: [path], flags: { json, repair: mend, out, force } }) {
    if ((mend === undefined) !== (out === undefined)) {
      throw new UsageError("--repair and --out FILE go together");
    }
    const image = await readImage(path).catch((error) => {
      if (json !== undefined && (error instanceof SystemError || isHostError(error))) {
        printJson({
          verdict: "foreign",
          findings: [{ kind: "unreadable", message: explain(error) }],
          files: [],
        });
      }
      throw error;
    });
    const report = check(image);
    const repaired = out !== undefined && report.verdict !== "foreign" ? repair(image) : undefined;
    if (repaired) {
      await requireOtherFile(path, out!);
      await createImage(out!, { image: repaired.image, overwrite: force !== undefined });
    }

    if (json !== undefined) {
      printJson({ ...summary(report), changes: repaired?.changes, losses: repaired?.losses });
    } else {
      const account = repaired ? `\n${renderRepair(repaired)}Wrote ${out}.\n` : "";
      print(escapeText(renderReport(report) + account));
    }
    return repaired && report.verdict === "damaged" ? FsckStatus.repaired : FsckStatus[report.verdict];
  },
};

function summary({ verdict, findings, files }: Report): object {
  return { verdict, findings, files: files.map(({ inode, name, size }) => ({ inode, name, size })) };
}

/** JSON leaves the controls above ASCII as they are, and a terminal would obey them. */
function printJson(value: object): void {
  const escape = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  print(`${JSON.stringify(value).replace(/[^ -~]/g, escape)}\n`);
}
