// fsck: says what is wrong with any image, and makes a clean copy of it.

export { check, checking } from "./check.ts";
export { renderLine, renderRepair, renderReport } from "./render.ts";
export { type Examination, examining, repair, repairing } from "./repair.ts";
export type { Finding, FoundFile, Layout, Repair, Report } from "./report.ts";
export { type CheckOptions, MAX_IMAGE_SIZE } from "./volume.ts";
