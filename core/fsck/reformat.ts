// Finds the inodes that a format has left behind, beneath its new free list.

import { DIRECT_POINTERS, NO_BLOCK } from "../fs/inode.ts";
import type { Scan } from "./pointers.ts";
import { holdsOnlyLink, linksTo } from "./remains.ts";
import type { Volume } from "./volume.ts";

/** The inodes most of whose direct blocks hold the links of a list as a format makes it. */
export function formattedOver(volume: Volume, scans: Scan[]): Scan[] {
  const [first, last] = formattedRun(volume);
  const isInRun = (block: number) => block >= first && block <= last;
  const covered = scans.filter(({ blocks, surplus }) => {
    const direct = (blocks.length > 0 ? blocks : surplus).slice(0, DIRECT_POINTERS);
    return 2 * direct.filter(isInRun).length > direct.length;
  });
  const files = covered.filter(({ blocks }) => blocks.length > 0);
  if (files.length > 1 || files[0]?.inode === 0) return covered;
  // One file may as well have been deleted, and empty ones truncated. Then the list must show that it is new.
  const isAllFree = scans.length === 1 && scans[0].inode !== 0;
  return isInRun(volume.stored.freeList) && (isAllFree || !holdsHead(volume, covered)) ? covered : [];
}

/** Blocks that are freed go to the head of the list, so these inodes may be the last that gave theirs up. */
export function holdsHead({ stored: { freeList } }: Volume, scans: Scan[]): boolean {
  return scans.some(({ stored }) => stored.direct.includes(freeList) || stored.indirect === freeList);
}

/** The last stretch of the disk in which each block links to its neighbour. */
function formattedRun({ bytes, firstData, end }: Volume): [number, number] {
  for (let last = end - 1; last >= firstData; last--) {
    const step = [1, -1].find((step) =>
      [last, last - 1].every((block) => linksTo(bytes, block, block + step))
    );
    if (!step) continue;
    let first = last;
    while (first > firstData && linksTo(bytes, first - 1, first - 1 + step)) first--;
    return [first, last];
  }
  return [end, end];
}

/** Takes from such an inode the blocks of which nothing is left. Some formats write only the links. */
export function dropErased({ bytes }: Volume, scan: Scan): void {
  const direct = scan.blocks.slice(0, DIRECT_POINTERS).filter((block) => block !== NO_BLOCK);
  const erased = direct.filter((block) => holdsOnlyLink(bytes, block));
  // A link has replaced the first entries of its index in either case.
  Object.assign(scan, {
    blocks: 2 * erased.length > direct.length ? [] : direct,
    surplus: [],
    indirect: NO_BLOCK,
  });
}
