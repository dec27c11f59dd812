// The check and the repair in one pass, for a kernel that mounts an image.

import { diagnose, reportOn, reportOnForeign } from "./check.ts";
import { rebuild } from "./repair.ts";
import type { Report } from "./report.ts";
import { whyForeign } from "./volume.ts";

export interface Examination {
  report: Report;
  /** A repaired copy, if the disk is too damaged to be written to. */
  mended?: Uint8Array;
}

export function examine(image: Uint8Array): Examination {
  const foreign = whyForeign(image);
  if (foreign) return { report: reportOnForeign(foreign) };
  const diagnosis = diagnose(image);
  const report = reportOn(diagnosis);
  return report.writable ? { report } : { report, mended: rebuild(diagnosis.survey).image };
}
