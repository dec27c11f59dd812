// A format that made a new free list and left the old inodes. It is one cause, whatever else it seems to show.

import { isZero } from "../disk/bytes.ts";
import { inodeBlock, NO_BLOCK } from "../fs/inode.ts";
import { grouped, plural } from "../text.ts";
import type { FreeList } from "./free_list.ts";
import { blockOf } from "./inode_table.ts";
import type { Scan } from "./pointers.ts";
import type { Finding } from "./report.ts";
import type { Survey } from "./survey.ts";
import type { Volume } from "./volume.ts";
import { numbered, unique } from "./wording.ts";

/** The inodes whose blocks all lie under a list as format makes it, in which each block links to the next. */
export function formattedOver(scans: Scan[], { blocks: free, fault }: FreeList): Scan[] {
  if (fault || !free.every((block, n) => block === free[0] + n)) return [];
  const isFree = (block: number) => block === NO_BLOCK || (block >= free[0] && block < free[0] + free.length);
  const covered = scans.filter(({ blocks }) => blocks.length > 0 && blocks.every(isFree));
  // One file under the list may as well be the last that was deleted.
  return covered.length > 1 || covered[0]?.inode === 0 ? covered : [];
}

/** Some formats write only the links, and leave the bytes behind them. */
export function isErased({ bytes }: Volume, { blocks }: Scan): boolean {
  return blocks.every((block) => block === NO_BLOCK || isZero(blockOf(bytes, block).subarray(4)));
}

export function reformatted({ volume, freeList, formattedOver: scans }: Survey): Finding {
  const files = scans.filter((scan) => scan.inode !== 0).map((scan) => scan.inode);
  const holders = [
    files.length < scans.length && "the directory",
    files.length > 0 && `${plural(files.length, "file")} (${numbered("inode", files)})`,
  ].filter(Boolean).join(" and ");
  const { stored, totalInodes } = volume;
  return {
    kind: "reformatted-over-files",
    message:
      `A format left the old inodes. The free list is new and whole from block ${freeList.blocks[0]}, ` +
      `but the inodes of ${holders} still point into it.` +
      (stored.totalInodes === totalInodes
        ? ""
        : ` The superblock's second field is now ${grouped(stored.totalInodes)}, and the table has ` +
          `${plural(totalInodes, "inode")}.`),
    cost:
      (scans.every((scan) => scan.blocks.length === 0)
        ? "None of their data survives."
        : "A link has replaced the start of each of their blocks.") +
      " A new file in such an inode would write to blocks that are still free.",
    guess: "format() rebuilds the free list, but does not clear every inode and save it with toDisk(). " +
      "The SuperBlock constructor also formats, at boot, if it does not accept block 0.",
    blocks: unique(scans.map((scan) => inodeBlock(scan.inode))),
  };
}
