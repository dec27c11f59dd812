// Files as `ls` and `stat` print them. On a damaged disk the calls see a repaired copy, but these show the disk.

import { blocksTaken, DIRECT_POINTERS } from "../fs/inode.ts";
import type { KernelView } from "../inspect/kernel_view.ts";
import type { FileLayout } from "../inspect/layout.ts";
import { pointersOf } from "../inspect/views.ts";
import type { Stat } from "../kernel/file_calls.ts";
import { plural, ranges } from "../text/mod.ts";
import { fields, records } from "./tables.ts";

export const MARK_EXPLAINED = "* fsck has guessed at its name or its bytes";

interface ListingOptions {
  view: KernelView;
  columns?: number;
}

export function byName(a: Stat, b: Stat): number {
  return a.name < b.name ? -1 : 1;
}

export function shortListing(files: readonly Stat[]): string {
  return files.map(({ name }) => `${name}\n`).join("");
}

export function longListing(files: readonly Stat[], { view, columns }: ListingOptions): string {
  const stored = view.storedFiles();
  const rows = files.map(({ inode, length, count, name }) => {
    const file = stored.get(inode);
    const mark = view.doubtAbout(name) ? ["*"] : [];
    return [inode, file?.length ?? length, blocksOf(file, length), count, name, ...mark];
  });
  return rows.length > 0
    ? records(rows, { header: ["INODE", "BYTES", "BLOCKS", "OPEN", "NAME"], columns })
    : "";
}

export function inodeTable(stat: Stat, { view, columns }: ListingOptions): string {
  const file = view.storedFiles().get(stat.inode);
  const { name, inode, length, count, flag, direct, indirect } = { ...stat, ...file };
  // No call that every user may make tells what an index block lists.
  const indexed = (file ? pointersOf(file) : view.blocksOf(name)).slice(DIRECT_POINTERS);
  return fields([
    ["name", name],
    ["inode", `${inode}`],
    ["length", `${length} (${plural(blocksOf(file, length), "block")})`],
    ["count", `${count}`],
    ["flag", `${flag}`],
    ["direct", direct.join(" ")],
    ["indirect", indexed.length > 0 ? `${indirect}, which lists ${ranges(indexed)}` : `${indirect}`],
  ], columns);
}

function blocksOf(stored: FileLayout | undefined, length: number): number {
  return stored ? stored.blocks.length + Number(stored.indirect > 0) : blocksTaken(length);
}
