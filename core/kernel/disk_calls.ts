// The system calls that go beneath the file system, to the disk as a whole.

import { BLOCK_SIZE, MAX_BLOCKS } from "../disk/block_device.ts";
import { SystemError } from "../fs/errors.ts";
import { blockingHolders } from "../fs/file_table.ts";
import { checkFormat, formatDisk } from "../fs/format.ts";
import type { Examination } from "../fsck/mod.ts";
import { quote, some } from "../text/mod.ts";
import { shapeOf } from "./footprint.ts";
import type { KernelInternals } from "./internals.ts";
import { examineDisk } from "./mount.ts";
import type { Caller, SystemCall, WaitingCall } from "./syscall.ts";

export interface FormatOptions {
  /** Closes everyone's files first. */
  force?: boolean;
}

export interface LoadOptions {
  /** One word for why, which goes into the name of the snapshot that is saved first. */
  reason?: string;
  /** What the others are told that the thread did. */
  detail?: string;
  /** What fsck found in this image. A caller that has had it checked in turns makes the call a short one. */
  examination?: Examination;
}

interface BlockRequest {
  block: number;
  bytes: Uint8Array;
}

export const format: SystemCall<FormatOptions & { files: number; snapshotSaved: boolean }, number> = {
  name: "format",
  args: ({ files }) => [files],
  check: requireFormattable,
  run({ kernel, tcb }, { files, force, snapshotSaved }) {
    // A damaged image may be of a size that no disk can have.
    const size = usableBlocks(kernel) * BLOCK_SIZE;
    kernel.beforeMounting?.({ bytes: size, inodes: files, isDamaged: false });
    if (!snapshotSaved) kernel.store?.beforeErasing("format");
    if (kernel.image.length !== size) kernel.replaceImage(new Uint8Array(size));
    formatDisk(kernel.disk, files);
    kernel.mountAfresh();
    if (force) kernel.recorder.announce(`${tcb.label} closed everyone's files to format`);
    return 0;
  },
};

export const load: SystemCall<LoadOptions & { image: Uint8Array }, number> = {
  name: "load",
  check: ({ kernel, tcb }) => kernel.requireDiskWriter(tcb, "replace the disk"),
  run({ kernel }, { image, reason = "load", detail = "loaded another disk image", ...given }) {
    const examination = examineDisk(image, given.examination);
    kernel.beforeMounting?.(shapeOf(image, examination));
    kernel.store?.beforeErasing(reason);
    kernel.replaceImage(new Uint8Array(image));
    kernel.mountAfresh(detail, examination);
    kernel.recorder.announce("everyone's files were closed, because the disk was replaced");
    return 0;
  },
};

export const rawread: SystemCall<BlockRequest, number> = {
  name: "rawread",
  args: ({ block }) => [block],
  check({ kernel, tcb }, request) {
    requireBlock(kernel, request);
    if (request.block === 0) kernel.requireOperator(tcb, "read the superblock");
  },
  run({ kernel }, { block, bytes }) {
    bytes.set(kernel.disk.read(block));
    return 0;
  },
};

export const rawwrite: SystemCall<BlockRequest, number> = {
  name: "rawwrite",
  args: ({ block }) => [block],
  check({ kernel, tcb }, request) {
    kernel.requireDiskWriter(tcb, "write raw blocks");
    requireBlock(kernel, request);
    requireNothingOpen(kernel);
  },
  run({ kernel }, { block, bytes }) {
    kernel.disk.write(block, bytes);
    const examination = examineOverwritten(kernel.image);
    kernel.beforeMounting?.(shapeOf(kernel.image, examination));
    kernel.mountAfresh(`overwrote block ${block}`, examination);
    return 0;
  },
};

export const sync: WaitingCall<void, number> = {
  name: "sync",
  waits: ({ kernel }) => [[{ kind: "sync" }, kernel.store?.sync() ?? Promise.resolve()]],
  run: () => 0,
};

/** Throws what `format` would throw, so that nobody is asked to confirm a format that cannot happen. */
export function requireFormattable(
  { kernel, tcb }: Pick<Caller, "kernel" | "tcb">,
  { files, force }: FormatOptions & { files: number },
): void {
  kernel.requireDiskWriter(tcb, "format the disk");
  checkFormat(usableBlocks(kernel), files);
  if (!force) requireNothingOpen(kernel, "; format --force closes them");
}

function examineOverwritten(image: Uint8Array): Examination {
  try {
    return examineDisk(image);
  } catch (error) {
    // The server would refuse to start on such a disk, so the transaction puts the block back.
    if (!(error instanceof SystemError)) throw error;
    throw new SystemError(error.code, `after this write it would be ${error.message}`);
  }
}

function usableBlocks({ disk }: KernelInternals): number {
  return Math.min(disk.blockCount, MAX_BLOCKS);
}

function requireBlock({ disk: { blockCount } }: KernelInternals, { block, bytes }: BlockRequest): void {
  if (!Number.isInteger(block) || block < 0 || block >= blockCount) {
    throw new SystemError("EINVAL", `there is no block ${block}: the disk has blocks 0 to ${blockCount - 1}`);
  }
  if (bytes.length !== BLOCK_SIZE) {
    throw new SystemError("EINVAL", `a block has ${BLOCK_SIZE} bytes, not ${bytes.length}`);
  }
}

function requireNothingOpen({ fs }: KernelInternals, remedy = ""): void {
  if (fs.fileTable.fempty()) return;
  const open = fs.fileTable.entries().flatMap((entry) =>
    blockingHolders([entry]).map((holder) => `${quote(fs.nameOf(entry.inode))} by ${holder.label}`)
  );
  if (open.length > 0) {
    throw new SystemError("EBUSY", `files are held open: ${some([...new Set(open)])}${remedy}`);
  }
}
