// ThreadOS as a library: boot a kernel on a disk in memory, and make system calls. It needs no server.

export { type ErrorCode, SystemError } from "./fs/errors.ts";
export { SEEK_CUR, SEEK_END, SEEK_SET } from "./fs/file_system.ts";
export { check, type Report } from "./fsck/mod.ts";
export { type BootOptions, Kernel } from "./kernel/kernel.ts";
export type { Step } from "./kernel/step.ts";
export { type Program, readFile, SysLib } from "./kernel/syslib.ts";
export { Test5 } from "./programs/test5.ts";
