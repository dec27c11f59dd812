// `threados check --out`: a program for each fault, and the page that steps through them.

import fs from "node:fs";
import { join } from "node:path";
import { pageWithBytes } from "../../core/base/page_data.ts";
import type { CheckReport } from "../../core/features/check/findings.ts";
import { javaProgram, PROGRAM_MARK } from "../../core/features/check/java_text.ts";
import { walkthroughOf } from "../../core/features/check/walkthrough.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { Packer } from "../../core/timeline/packing.ts";
import { readLonePage } from "../http/client_files.ts";

const PAGE = "check.html";
const PAGE_MARK = "<!-- Written by threados check, which replaces it the next time. -->\n";

/** It replaces or removes what an earlier check wrote, and nothing else. Returns the page's path. */
export async function writeCheckOutput(report: CheckReport, folder: string): Promise<string> {
  const walkthrough = new Packer().value(await walkthroughOf(report)).packed();
  const files = new Map([[PAGE, await pageWithBytes(await readLonePage("check"), walkthrough) + PAGE_MARK]]);
  for (const [i, { fault, summary }] of report.findings.entries()) {
    const name = `Fault${i + 1}`;
    if (fault) files.set(`${name}.java`, javaProgram(fault.mismatch, name, summary));
  }
  fs.mkdirSync(folder, { recursive: true });
  const isOurs = (name: string) =>
    fs.lstatSync(join(folder, name)).isFile() &&
    fs.readFileSync(join(folder, name), "utf8").includes(name === PAGE ? PAGE_MARK : PROGRAM_MARK);
  const present = fs.readdirSync(folder).filter((name) => name === PAGE || /^Fault\d+\.java$/.test(name));
  const foreign = present.find((name) => files.has(name) && !isOurs(name));
  if (foreign) {
    const path = join(folder, foreign);
    throw new SystemError("EEXIST", `${path} is not from a check, so it stays; name another folder`);
  }
  for (const name of present.filter(isOurs)) fs.rmSync(join(folder, name));
  for (const [name, text] of files) fs.writeFileSync(join(folder, name), text, { flag: "wx" });
  return join(folder, PAGE);
}
