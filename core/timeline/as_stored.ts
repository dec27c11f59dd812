// A damaged disk as its bytes stand, without what fsck makes of them. An exercise shows this, and asks what is wrong.
// The superblock and the directory's own inode must be sound.

import { getInt16 } from "../base/bytes.ts";
import { MemoryDisk } from "../disk/memory_disk.ts";
import { FileSystem } from "../fs/file_system.ts";
import { INDEX_POINTERS, NO_BLOCK } from "../fs/inode.ts";
import type { FoundFile, Report } from "../fsck/mod.ts";
import type { KnownOfDisk } from "../kernel/internals.ts";

/** Every inode that is in use, the directory's first, with all its pointers, whatever its length says. */
export function storedFiles(image: Uint8Array): FoundFile[] {
  const disk = new MemoryDisk(image);
  const { inodes, directory } = new FileSystem(disk, undefined, 0);
  const listedIn = (index: number) =>
    Array.from({ length: INDEX_POINTERS }, (_, i) => getInt16(disk.read(index), 2 * i));
  return inodes.map(({ iNumber, length, direct, indirect }) => ({
    inode: iNumber,
    name: directory.nameOf(iNumber) || null,
    size: length,
    blocks: [...direct, ...indirect === NO_BLOCK ? [] : listedIn(indirect)].filter((block) =>
      block !== NO_BLOCK
    ),
    indirect,
  })).filter(({ name, blocks }) => name !== null || blocks.length > 0);
}

/** For a kernel that is only looked at. It has no findings, and nothing is mended. */
export function mountAsStored(image: Uint8Array, report: Report): KnownOfDisk {
  const [directory, ...files] = storedFiles(image);
  const layout = { ...report.layout!, directory };
  // Counting the free blocks would never end on a list that runs in a circle.
  return {
    examination: { report: { ...report, findings: [], files, layout }, mended: image },
    freeBlocks: 0,
  };
}
