// Where things are on the disk. A damaged disk is shown as fsck found it, not as its mended copy is.

import { firstDataBlock } from "../fs/inode.ts";
import type { DiskView, FileView } from "../views.ts";
import type { Kernel } from "./kernel.ts";

export type FileLayout = Omit<FileView, "revision">;

/** The directory first, and then every file. */
export function fileLayouts({ fs, report }: Kernel): FileLayout[] {
  if (!report.writable) {
    return [report.layout!.directory, ...report.files].map(({ inode, name, size, blocks, indirect }) => ({
      inode,
      name: fs.directory.nameOf(inode) || (name ?? `inode ${inode}`),
      length: size,
      count: fs.inodes[inode]?.count ?? 0,
      blocks,
      indirect,
    }));
  }
  return [fs.inodes[0], ...fs.files()].map((inode) => ({
    inode: inode.iNumber,
    name: fs.nameOf(inode),
    length: inode.length,
    count: inode.count,
    blocks: fs.contents.blocksOf(inode),
    indirect: inode.indirect,
  }));
}

export function diskView(kernel: Kernel): DiskView {
  const { fs, report, sharing, readOnly } = kernel;
  const { totalBlocks, totalInodes, unused } = report.layout!;
  return {
    totalBlocks,
    totalInodes,
    firstDataBlock: firstDataBlock(totalInodes),
    freeBlocks: fs.superBlock.freeBlocks,
    unused,
    sharing,
    readOnly,
    findings: report.findings,
  };
}

/** A file's bytes for the inspector, which looks without opening. */
export function peek({ fs }: Kernel, name: string): Uint8Array | undefined {
  const inode = name === "/" ? fs.inodes[0] : fs.find(name);
  return inode && fs.readAll(inode);
}
