// Where things are on the disk. A damaged disk is shown as fsck found it, not as its mended copy is.

import { firstDataBlock, Inode, NO_BLOCK } from "../fs/inode.ts";
import type { FoundFile, Report } from "../fsck/mod.ts";
import type { DiskView, FileView } from "../views.ts";
import type { Kernel } from "../kernel/kernel.ts";

export type FileLayout = Omit<FileView, "revision">;

/** The directory first, and then every file. */
export function fileLayouts(kernel: Kernel): FileLayout[] {
  const { fs, report } = kernel;
  if (!report.writable) {
    return foundFiles(report).map((file) => ({
      inode: file.inode,
      name: fs.directory.nameOf(file.inode) || (file.name ?? `inode ${file.inode}`),
      length: file.size,
      count: fs.inodes[file.inode]?.count ?? 0,
      ...storedPointers(kernel, file),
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

function foundFiles({ layout, files }: Report): FoundFile[] {
  return [layout!.directory, ...files];
}

/** Leaves out an index block that fsck only guesses at, and what that lists. */
function storedPointers(
  { disk }: Kernel,
  { inode, blocks, indirect }: FoundFile,
): Pick<FileLayout, "blocks" | "indirect"> {
  if (blocks.length === 0) return { blocks, indirect };
  const stored = Inode.fromDisk(disk, inode);
  if (stored.indirect === indirect) return { blocks, indirect };
  return { blocks: blocks.filter((block) => stored.direct.includes(block)), indirect: NO_BLOCK };
}

export function diskView(kernel: Kernel): DiskView {
  const { fs, report, sharing, readOnly } = kernel;
  const { totalBlocks, totalInodes, unused } = report.layout!;
  const view = {
    totalBlocks,
    totalInodes,
    firstDataBlock: firstDataBlock(totalInodes),
    sharing,
    readOnly,
    findings: report.findings,
  };
  if (report.writable) return { ...view, unused, freeBlocks: fs.superBlock.freeBlocks };

  const blocksOf = (files: Pick<FoundFile, "blocks" | "indirect">[]) =>
    new Set(files.flatMap(({ blocks, indirect }) => indirect === NO_BLOCK ? blocks : [...blocks, indirect]));
  const [claimed, shown] = [blocksOf(foundFiles(report)), blocksOf(fileLayouts(kernel))];
  const guessed = [...claimed].filter((block) => !shown.has(block));
  const freeBlocks = Math.max(0, totalBlocks - view.firstDataBlock - claimed.size - unused.length);
  return { ...view, unused: [...unused, ...guessed], freeBlocks };
}

/** A file's bytes for the inspector, which looks without opening. */
export function peek({ fs }: Kernel, name: string): Uint8Array | undefined {
  const inode = name === "/" ? fs.inodes[0] : fs.find(name);
  return inode && fs.readAll(inode);
}
