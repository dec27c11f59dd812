// `threados fsck`

import { SystemError } from "../../core/fs/errors.ts";
import { check, renderLine, renderRepair, renderReport, repair, type Report } from "../../core/fsck/mod.ts";
import { type Subcommand, subcommand } from "../../core/shell/command.ts";
import { FsckStatus } from "../../core/shell/commands/disk.ts";
import { UsageError } from "../../core/shell/errors.ts";
import { flag, many, word, wordOption } from "../../core/shell/params.ts";
import { escapeLine, escapeText } from "../../core/text/mod.ts";
import { explain, isHostError } from "../failures.ts";
import { createImage, readImage, requireOtherFile, requirePlaceFor } from "./images.ts";
import { print, printJson } from "./print.ts";

interface Checked {
  image: Uint8Array;
  report: Report;
  saved?: { at: Date; now: Date };
}

export const fsck: Subcommand = subcommand({
  name: "fsck",
  summary: "say what is wrong with an image, which is never changed; several get a line each",
  params: {
    paths: many(word("IMAGE")),
    json: flag("--json", "print the verdict, the findings and the files as JSON"),
    mends: flag("--repair", "write a mended copy to --out"),
    out: wordOption("--out", "FILE", "where the mended copy goes"),
    force: flag("--force", "replace FILE if it exists"),
  },
  failureStatus: FsckStatus.foreign,
  run({ paths, json, mends, out, force }) {
    if (mends !== (out !== undefined)) throw new UsageError("--repair and --out FILE go together");
    if (paths.length === 1) return checkOne(paths[0], { json, out, force });
    if (mends) throw new UsageError(`--repair takes one image, not ${paths.length}`);
    return checkEach(paths, json);
  },
});

async function checkOne(
  path: string,
  { json, out, force }: { json: boolean; out?: string; force: boolean },
): Promise<number> {
  const { image, report, saved } = await checkFile(path).catch((error) => {
    if (json && isUnreadable(error)) printJson(unreadable(error));
    throw error;
  });
  const repaired = out !== undefined && report.verdict !== "foreign" ? repair(image) : undefined;
  if (repaired) {
    await requirePlaceFor(out!);
    await requireOtherFile(path, out!);
    await createImage(out!, { image: repaired.image, overwrite: force });
  }

  if (json) {
    printJson({ ...summary(report), changes: repaired?.changes, losses: repaired?.losses });
  } else {
    const account = repaired ? `\n${renderRepair(repaired)}Wrote ${out}.\n` : "";
    print(escapeText(renderReport(report, { saved }) + account));
  }
  return repaired && report.verdict === "damaged" ? FsckStatus.repaired : FsckStatus[report.verdict];
}

/** One bad file does not stop the others. The statuses are combined as fsck(8) combines them. */
async function checkEach(paths: string[], json: boolean): Promise<number> {
  const width = Math.max(...paths.map((path) => escapeLine(path).length));
  const tell = (path: string, line: string, value: object) =>
    json ? printJson({ path, ...value }) : print(`${escapeLine(path).padEnd(width)}  ${escapeLine(line)}\n`);
  let status = 0;
  for (const path of paths) {
    try {
      const { report, saved } = await checkFile(path);
      tell(path, renderLine(report, { saved }), { savedAt: saved?.at, ...summary(report) });
      status |= FsckStatus[report.verdict];
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      tell(path, `unreadable: ${explain(error)}`, unreadable(error));
      status |= FsckStatus.foreign;
    }
  }
  return status;
}

async function checkFile(path: string): Promise<Checked> {
  const image = await readImage(path);
  const { mtime } = await Deno.stat(path);
  return { image, report: check(image), ...mtime && { saved: { at: mtime, now: new Date() } } };
}

function isUnreadable(error: unknown): error is Error {
  return error instanceof SystemError || isHostError(error);
}

function unreadable(error: Error): object {
  return { verdict: "foreign", findings: [{ kind: "unreadable", message: explain(error) }], files: [] };
}

function summary({ verdict, findings, files, test5 }: Report): object {
  return { verdict, findings, files: files.map(({ inode, name, size }) => ({ inode, name, size })), test5 };
}
