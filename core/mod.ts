// ThreadOS as a library: boot a kernel on a disk in memory, and make system calls. It needs no server.

export { BLOCK_SIZE, MAX_BLOCKS } from "./disk/block_device.ts";
export { type ErrorCode, SystemError } from "./fs/errors.ts";
export { SEEK_CUR, SEEK_END, SEEK_SET } from "./fs/file_system.ts";
export { MAX_FILE_SIZE } from "./fs/inode.ts";
export { check, MAX_IMAGE_SIZE, renderRepair, renderReport, repair } from "./fsck/mod.ts";
export type { CheckOptions, Finding, Repair, Report } from "./fsck/mod.ts";
export type { Stat } from "./kernel/file_calls.ts";
export { type BootOptions, Kernel } from "./kernel/kernel.ts";
export type { Step, TableChange } from "./kernel/step.ts";
export { type Program, readFile, SysLib } from "./kernel/syslib.ts";
export type { ThreadOptions } from "./kernel/tcb.ts";
export type { Terminal } from "./kernel/terminal.ts";
export { Test5 } from "./programs/test5.ts";
export { Test7 } from "./programs/test7.ts";
export { describeBlock, describeInode } from "./inspect/describe.ts";
export { Inspector } from "./inspect/inspector.ts";
export { peek } from "./inspect/layout.ts";
