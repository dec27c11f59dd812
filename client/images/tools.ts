// What it takes to explore an image. The page fetches this file only when one is opened.

export { check, repair } from "../../core/fsck/mod.ts";
export { describeBlock } from "../../core/inspect/describe.ts";
export { Inspector } from "../../core/inspect/inspector.ts";
export { peek } from "../../core/inspect/layout.ts";
export { Kernel } from "../../core/kernel/kernel.ts";
export { ImageReport } from "./image_report.tsx";
