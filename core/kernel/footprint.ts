// About how much memory a kernel takes for its disk. It is the most that its files can bring it to, so only a
// new mount changes it, and no ordinary write need be refused for it.

import { blocksFor } from "../disk/block_device.ts";
import type { Examination } from "../fsck/mod.ts";

export interface DiskShape {
  bytes: number;
  inodes: number;
  /** Its files are read from a mended copy. */
  isDamaged: boolean;
}

/** In the file system's tables, in fsck's report and in an inspector. On a damaged disk, files can share blocks. */
const BYTES_PER = {
  sound: { inode: 750, block: 32 },
  damaged: { inode: 5000, block: 128 },
};

export function shapeOf(image: Uint8Array, { report }: Examination): DiskShape {
  return { bytes: image.length, inodes: report.layout!.totalInodes, isDamaged: !report.writable };
}

/** All but the disk's own bytes, which are not on the heap. */
export function bytesOfTables({ bytes, inodes, isDamaged }: DiskShape): number {
  const { inode, block } = BYTES_PER[isDamaged ? "damaged" : "sound"];
  return inodes * inode + blocksFor(bytes) * block;
}
