// The check and the repair in one pass, for a kernel that mounts an image.

import type { Work } from "../base/work.ts";
import { diagnose, reportOn, reportOnForeign } from "./check.ts";
import { doubtsAbout } from "./doubts.ts";
import { rebuild } from "./repair.ts";
import type { Report } from "./report.ts";
import { type CheckOptions, whyForeign } from "./volume.ts";

export interface Examination {
  report: Report;
  /** A repaired copy, if the disk is too damaged to be written to. */
  mended?: Uint8Array;
  /** By inode, how a file of that copy is not what the disk holds. */
  doubts?: ReadonlyMap<number, string>;
}

export function* examining(image: Uint8Array, options?: CheckOptions): Work<Examination> {
  const foreign = whyForeign(image);
  if (foreign) return { report: reportOnForeign(foreign, options) };
  const diagnosis = yield* diagnose(image, options);
  const report = reportOn(diagnosis);
  if (report.writable) return { report };
  const { image: mended, placement } = yield* rebuild(diagnosis.survey);
  return { report, mended, doubts: doubtsAbout(diagnosis.survey, placement) };
}
