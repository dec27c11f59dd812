// ThreadOS as a library: boot a kernel on a disk in memory, and make system calls. It needs no server.

export { BLOCK_SIZE, MAX_BLOCKS } from "./disk/block_device.ts";
export { type ErrorCode, SystemError } from "./fs/errors.ts";
export { SEEK_CUR, SEEK_END, SEEK_SET } from "./fs/file_system.ts";
export { MAX_FILE_SIZE } from "./fs/inode.ts";
export { check, MAX_IMAGE_SIZE, renderRepair, renderReport, repair } from "./fsck/mod.ts";
export type { CheckOptions, Finding, Repair, Report } from "./fsck/mod.ts";
export { describeBlock, describeInode } from "./kernel/describe.ts";
export { Inspector } from "./kernel/inspector.ts";
export { type BootOptions, Kernel } from "./kernel/kernel.ts";
export { peek } from "./kernel/layout.ts";
export { type Program, readFile, type Stat, SysLib } from "./kernel/syslib.ts";
export type { Terminal, ThreadOptions } from "./kernel/tcb.ts";
export { Test5 } from "./programs/test5.ts";
export { Test7 } from "./programs/test7.ts";
