// The few ways in which findings refer to files and blocks, so that any number of them fits in a line.

import { BLOCK_SIZE } from "../disk/block_device.ts";
import { DIRECT_POINTERS } from "../fs/inode.ts";
import { grouped, quote, ranges } from "../text/mod.ts";
import { unique } from "./numbers.ts";

/** How many bytes the direct pointers reach. */
export const DIRECT_REACH: string = grouped(DIRECT_POINTERS * BLOCK_SIZE);

interface Named {
  inode: number;
  name?: string | null;
}

/** `the directory`, `inode 3 ("notes")` or `inode 3`. */
export function label({ inode, name }: Named): string {
  if (inode === 0) return "the directory";
  return name ? `inode ${inode} (${quote(name)})` : `inode ${inode}`;
}

/** One file by its label, or `inodes 1-4, 9`. */
export function labels(files: readonly Named[]): string {
  return files.length === 1 ? label(files[0]) : numbered("inode", files.map((file) => file.inode));
}

/** `block 5` or `blocks 5-9, 12`. */
export function numbered(noun: string, numbers: readonly number[], mostRuns = 4): string {
  const sorted = unique(numbers);
  return `${noun}${sorted.length === 1 ? "" : "s"} ${ranges(sorted, mostRuns)}`;
}

/** The first of some cases in full, and how many others there are. */
export function examples<T>(items: readonly T[], describe: (item: T) => string): string {
  const shown = items.slice(0, 2).map(describe).join("; ");
  return items.length > 2 ? `${shown}; and ${grouped(items.length - 2)} more` : shown;
}

export function capital(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}
