// How a disk becomes a file system: fsck's verdict decides.

import type { BlockDevice } from "../disk/block_device.ts";
import { MemoryDisk } from "../disk/memory_disk.ts";
import { SystemError } from "../fs/errors.ts";
import { type FileChange, FileSystem } from "../fs/file_system.ts";
import type { FileTableEntry } from "../fs/file_table.ts";
import { check, repair, type Report } from "../fsck/mod.ts";
import type { TCB } from "./tcb.ts";

export interface Mount {
  fs: FileSystem;
  report: Report;
}

/** fsck's report, unless the image is no ThreadOS disk at all. */
export function requireDisk(image: Uint8Array): Report {
  const report = check(image);
  if (report.verdict !== "foreign") return report;
  throw new SystemError("EINVAL", `not a ThreadOS disk: ${report.findings[0].message}`);
}

/** `disk` is the way to `image` through transactions. */
export function mount(
  image: Uint8Array,
  { disk, onChange }: { disk: BlockDevice; onChange(change: FileChange): void },
): Mount {
  const report = requireDisk(image);
  // A damaged disk's files are read from a mended copy, so the file system never meets a bad pointer.
  return {
    report,
    fs: new FileSystem(report.writable ? disk : new MemoryDisk(repair(image).image), onChange),
  };
}

/** What users should know about a disk that is not clean. */
export function mountNotice({ findings, writable }: Report): string | undefined {
  if (findings.length === 0) return undefined;
  if (writable) return "the disk has leaked blocks, which harms no file; fsck says more";
  // A finding's first sentence stands alone.
  const [cause] = findings[0].message.split(/(?<=\.) /);
  return `the disk is damaged, so it is read-only. ${cause} Run fsck to see more`;
}

/**
 * Gives each heir the descriptors of its model, on the files of the same names in another file system.
 * What was shared stays shared. A thread may be its own heir.
 */
export function carryDescriptors(
  threads: Iterable<[model: TCB, heir: TCB]>,
  { from, to }: { from: FileSystem; to: FileSystem },
): void {
  const copies = new Map<FileTableEntry, FileTableEntry>();
  for (const [model, heir] of threads) {
    for (const { fd, entry } of model.descriptors()) {
      heir.ftEnt[fd] = null;
      const inode = to.find(from.nameOf(entry.inode));
      if (!inode) continue;
      const copy = copies.get(entry) ?? to.fileTable.falloc(inode, entry.mode);
      copy.seekPtr = Math.min(entry.seekPtr, inode.length);
      copies.set(entry, copy);
      heir.hold(fd, copy);
    }
  }
}
