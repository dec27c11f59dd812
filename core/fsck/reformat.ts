// Finds the inodes that a format has left behind, beneath its new free list.

import { DIRECT_POINTERS, NO_BLOCK } from "../fs/inode.ts";
import type { Scan } from "./pointers.ts";
import { holdsOnlyLink, linksTo } from "./remains.ts";
import type { Volume } from "./volume.ts";

/** The inodes most of whose direct blocks hold the links of a list as a format makes it. */
export function formattedOver(volume: Volume, scans: Scan[]): Scan[] {
  const [first, last] = formattedRun(volume);
  const covered = scans.filter(({ blocks }) => {
    const direct = blocks.slice(0, DIRECT_POINTERS);
    return 2 * direct.filter((block) => block >= first && block <= last).length > direct.length;
  });
  // One file under the list may as well be the last that was deleted.
  return covered.length > 1 || covered[0]?.inode === 0 ? covered : [];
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
