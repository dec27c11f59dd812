// Where things are on the disk. A damaged disk is shown as fsck found it, not as its mended copy is.

import { firstDataBlock } from "../fs/inode.ts";
import { readInode } from "../fsck/inode_table.ts";
import type { FoundFile, Report } from "../fsck/mod.ts";
import { readIndex } from "../fsck/pointers.ts";
import type { KernelInternals } from "../kernel/internals.ts";
import type { DiskView, FileView } from "./views.ts";

export type FileLayout = Omit<FileView, "revision">;

/** A damaged disk cannot be written, so this is worked out once for each mount. */
const storedLayouts = new WeakMap<Report, Omit<FileLayout, "count">[]>();

/** The directory first, and then every file. */
export function fileLayouts(kernel: KernelInternals): FileLayout[] {
  const { fs, report } = kernel;
  if (!report.writable) {
    if (!storedLayouts.has(report)) storedLayouts.set(report, layoutsAsStored(kernel));
    return storedLayouts.get(report)!.map((file) => ({ ...file, count: fs.inodes[file.inode]?.count ?? 0 }));
  }
  return [fs.inodes[0], ...fs.files(), ...fs.deletedFiles()].map((inode) => ({
    inode: inode.iNumber,
    name: inode.isDeleted ? `inode ${inode.iNumber} (deleted)` : fs.nameOf(inode),
    ...inode.isDeleted && { isDeleted: true },
    length: inode.length,
    count: inode.count,
    blocks: fs.contents.blocksOf(inode),
    indirect: inode.indirect,
    ...inode.direct.includes(0) && { direct: [...inode.direct] },
  }));
}

function foundFiles({ layout, files }: Report): FoundFile[] {
  return [layout!.directory, ...files];
}

/** Leaves out the blocks that fsck only guesses at. */
function layoutsAsStored(
  { fs, image, report, examination: { doubts } }: KernelInternals,
): Omit<FileLayout, "count">[] {
  const { totalBlocks, totalInodes } = report.layout!;
  // Thousands of inodes may share one index, which is then listed only for the first.
  const listed = new Set<number>();
  return foundFiles(report).map(({ inode, name, blocks }) => {
    const { length, direct, indirect } = readInode(image, inode);
    const isListed = indirect >= firstDataBlock(totalInodes) && indirect < totalBlocks &&
      !listed.has(indirect);
    const index = isListed ? readIndex({ bytes: image }, indirect) : undefined;
    const pointers = new Set([...direct, ...index ?? (listed.has(indirect) ? blocks : [])]);
    if (isListed) listed.add(indirect);
    return {
      inode,
      name: fs.directory.nameOf(inode) || (name ?? `inode ${inode}`),
      length,
      blocks: blocks.filter((block) => block > 0 && pointers.has(block)),
      ...{ indirect, direct, index },
      doubt: doubts?.get(inode),
    };
  });
}

export function diskView(kernel: KernelInternals): DiskView {
  const { fs, report, sharing, readOnly } = kernel;
  const { totalBlocks, totalInodes, unused } = report.layout!;
  const view = {
    totalBlocks,
    totalInodes,
    firstDataBlock: firstDataBlock(totalInodes),
    sharing,
    rules: kernel.rules.ruleSet,
    readOnly,
    findings: report.findings,
  };
  if (report.writable) return { ...view, unused, freeBlocks: fs.superBlock.freeBlocks };

  const isData = (block: number) => block >= view.firstDataBlock && block < totalBlocks;
  const blocksOf = (files: Pick<FoundFile, "blocks" | "indirect">[]) =>
    new Set(files.flatMap(({ blocks, indirect }) => [...blocks, indirect]).filter(isData));
  const [claimed, shown] = [blocksOf(foundFiles(report)), blocksOf(fileLayouts(kernel))];
  const guessed = [...claimed].filter((block) => !shown.has(block));
  const freeBlocks = Math.max(0, totalBlocks - view.firstDataBlock - claimed.size - unused.length);
  return { ...view, unused: [...unused, ...guessed], freeBlocks };
}

/** A file's bytes for the inspector, which looks without opening. */
export function peek({ fs }: KernelInternals, name: string): Uint8Array | undefined {
  const inode = name === "/" ? fs.inodes[0] : fs.find(name);
  return inode && fs.readAll(inode);
}
