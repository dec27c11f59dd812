// The system calls that go beneath the file system, to the disk as a whole.

import { BLOCK_SIZE, MAX_BLOCKS } from "../disk/block_device.ts";
import { SystemError } from "../fs/errors.ts";
import { blockingHolders } from "../fs/file_table.ts";
import { checkFormat, formatDisk } from "../fs/format.ts";
import type { Examination } from "../fsck/mod.ts";
import { quote, some } from "../text/mod.ts";
import type { CallTo } from "./call.ts";
import { shapeOf } from "./footprint.ts";
import type { KernelInternals } from "./internals.ts";
import { examineDisk } from "./mount.ts";
import type { Caller, SystemCall, WaitingCall } from "./syscall.ts";

const format: SystemCall<"format", number> = {
  traits: ["needs closed files"],
  args: ({ files }) => [files],
  check: requireFormattable,
  run({ kernel, tcb, snapshotSaved }, { files, force }) {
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

const load: SystemCall<"load", number> = {
  traits: [],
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

const rawread: SystemCall<"rawread", number> = {
  traits: [],
  args: ({ block }) => [block],
  check({ kernel, tcb }, { block, buffer }) {
    requireBlock(kernel, block, buffer);
    if (block === 0) kernel.requireOperator(tcb, "read the superblock");
  },
  run({ kernel }, { block, buffer }) {
    buffer.set(kernel.disk.read(block));
    return 0;
  },
};

const rawwrite: SystemCall<"rawwrite", number> = {
  traits: ["needs closed files"],
  args: ({ block }) => [block],
  check({ kernel, tcb }, { block, data }) {
    kernel.requireDiskWriter(tcb, "write raw blocks");
    requireBlock(kernel, block, data);
    requireNothingOpen(kernel);
  },
  run({ kernel }, { block, data }) {
    kernel.disk.write(block, data);
    const examination = examineOverwritten(kernel.image);
    kernel.beforeMounting?.(shapeOf(kernel.image, examination));
    kernel.mountAfresh(`overwrote block ${block}`, examination);
    return 0;
  },
};

const sync: WaitingCall<"sync", number> = {
  traits: ["blind", "idle"],
  waits: ({ kernel }) => kernel.store ? [[{ kind: "sync" }, kernel.store.sync()]] : [],
  run: () => 0,
};

export const DISK_CALLS = { format, load, rawread, rawwrite, sync };

/** Throws what `format` would throw, so that nobody is asked to confirm a format that cannot happen. */
export function requireFormattable(
  { kernel, tcb }: Pick<Caller, "kernel" | "tcb">,
  { files, force }: Omit<CallTo<"format">, "call">,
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

function requireBlock({ disk: { blockCount } }: KernelInternals, block: number, bytes: Uint8Array): void {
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
    blockingHolders([entry]).map((holder) =>
      `${entry.inode.isDeleted ? "a deleted file" : quote(fs.nameOf(entry.inode))} by ${holder.label}`
    )
  );
  if (open.length > 0) {
    throw new SystemError("EBUSY", `files are held open: ${some([...new Set(open)])}${remedy}`);
  }
}
