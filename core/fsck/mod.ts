// fsck: says what is wrong with any image, and makes a clean copy of it.

export { check, checking } from "./check.ts";
export { type Examination, examining } from "./examine.ts";
export { renderLine, renderRepair, renderReport } from "./render.ts";
export { repair, repairing } from "./repair.ts";
export type { Finding, FoundFile, Layout, Progress, Repair, Report, Verdict } from "./report.ts";
export { type CheckOptions, MAX_IMAGE_SIZE } from "./volume.ts";
