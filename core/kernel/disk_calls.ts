// The system calls that go beneath the file system, to the disk as a whole. Each runs in a transaction.

import { BLOCK_SIZE, MAX_BLOCKS } from "../disk/block_device.ts";
import { SystemError } from "../fs/errors.ts";
import { firmHolders } from "../fs/file_table.ts";
import { checkFormat, formatDisk } from "../fs/format.ts";
import { quote, some } from "../text.ts";
import { requireDisk } from "./mount.ts";
import type { Caller } from "./system_call.ts";

export interface FormatOptions {
  /** Closes everyone's files first. */
  force?: boolean;
}

export interface LoadOptions {
  /** One word for why, which goes into the name of the snapshot that is saved first. */
  reason?: string;
  /** What the others are told that the thread did. */
  detail?: string;
}

export function format(caller: Caller, { files, force }: FormatOptions & { files: number }): void {
  const { kernel, tcb } = caller;
  const blocks = Math.min(kernel.disk.blockCount, MAX_BLOCKS);
  checkFormatCall(caller, { files, force });
  if (!caller.snapshotSaved) kernel.events.erasing.emit("format");
  if (force) {
    kernel.events.announced.emit({ thread: tcb, text: `${tcb.label} closed everyone's files to format` });
  }
  // A damaged image may be of a size that no disk can have.
  if (kernel.image.length !== blocks * BLOCK_SIZE) kernel.replaceImage(new Uint8Array(blocks * BLOCK_SIZE));
  formatDisk(kernel.disk, files);
  kernel.mountAfresh();
}

/** Throws what `format` would throw, so that nobody is asked to confirm a format that cannot happen. */
export function checkFormatCall(caller: Caller, { files, force }: FormatOptions & { files: number }): void {
  caller.kernel.requireDiskWriter(caller.tcb, "format the disk");
  checkFormat(Math.min(caller.kernel.disk.blockCount, MAX_BLOCKS), files);
  if (!force) requireNothingOpen(caller, "; format --force closes them");
}

export function load({ kernel, tcb }: Caller, options: LoadOptions & { image: Uint8Array }): void {
  const { image, reason = "load", detail = "loaded another disk image" } = options;
  kernel.requireDiskWriter(tcb, "replace the disk");
  requireDisk(image);
  kernel.events.erasing.emit(reason);
  kernel.replaceImage(new Uint8Array(image));
  kernel.mountAfresh(detail);
  kernel.events.announced.emit({
    thread: tcb,
    text: "everyone's files were closed, because the disk was replaced",
  });
}

export function rawread(caller: Caller, { block, buffer }: { block: number; buffer: Uint8Array }): void {
  checkBlock(caller, { block, bytes: buffer });
  if (block === 0) caller.kernel.requireOperator(caller.tcb, "read the superblock");
  buffer.set(caller.kernel.disk.read(block));
}

export function rawwrite(caller: Caller, { block, bytes }: { block: number; bytes: Uint8Array }): void {
  const { kernel, tcb } = caller;
  kernel.requireDiskWriter(tcb, "write raw blocks");
  checkBlock(caller, { block, bytes });
  requireNothingOpen(caller);
  kernel.disk.write(block, bytes);
  try {
    kernel.mountAfresh(`overwrote block ${block}`);
  } catch (error) {
    // The server would refuse to start on such a disk, so the transaction puts the block back.
    if (!(error instanceof SystemError)) throw error;
    throw new SystemError(error.code, `after this write it would be ${error.message}`);
  }
}

function checkBlock({ kernel }: Caller, { block, bytes }: { block: number; bytes: Uint8Array }): void {
  const { blockCount } = kernel.disk;
  if (!Number.isInteger(block) || block < 0 || block >= blockCount) {
    throw new SystemError("EINVAL", `there is no block ${block}: the disk has blocks 0 to ${blockCount - 1}`);
  }
  if (bytes.length !== BLOCK_SIZE) {
    throw new SystemError("EINVAL", `a block has ${BLOCK_SIZE} bytes, not ${bytes.length}`);
  }
}

function requireNothingOpen({ kernel: { fs } }: Caller, remedy = ""): void {
  if (fs.fileTable.fempty()) return;
  const open = fs.fileTable.entries().flatMap((entry) =>
    firmHolders([entry]).map((holder) => `${quote(fs.nameOf(entry.inode))} by ${holder.label}`)
  );
  if (open.length > 0) {
    throw new SystemError("EBUSY", `files are held open: ${some([...new Set(open)])}${remedy}`);
  }
}
