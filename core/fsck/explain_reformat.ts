// The finding for a format that made a new free list and left the old inodes.

import { inodeBlock } from "../fs/inode.ts";
import { grouped, plural } from "../text/mod.ts";
import type { Finding } from "./report.ts";
import type { Survey } from "./survey.ts";
import { numbered, unique } from "./wording.ts";

export function reformatted({ volume, formattedOver: scans }: Survey): Finding {
  const files = scans.filter((scan) => scan.inode !== 0).map((scan) => scan.inode);
  const holders = [
    files.length < scans.length && "the directory",
    files.length > 0 && `${plural(files.length, "file")} (${numbered("inode", files)})`,
  ].filter(Boolean).join(" and ");
  const { stored, totalInodes } = volume;
  return {
    kind: "reformatted-over-files",
    message: `A format left the old inodes. The free list is new, ` +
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
      (files.length < scans.length
        ? "The SuperBlock constructor also formats, at boot, if it does not accept block 0."
        : "A delete() that does not clear the inode can leave the same."),
    blocks: unique(scans.map((scan) => inodeBlock(scan.inode))),
  };
}
