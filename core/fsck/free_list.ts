// Walks the free list, and when it breaks, looks for the rest of it among the blocks that no file holds.
// It also finds the inodes that a format has left behind, beneath its new list.

import { getInt16, getInt32, isZero } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf } from "../disk/block_device.ts";
import { DIRECT_POINTERS, NO_BLOCK } from "../fs/inode.ts";
import { isBlank } from "./inode_table.ts";
import type { Scan } from "./pointers.ts";
import { holdsOnlyLink, linksTo } from "./remains.ts";
import { bytesFrom, isDataBlock, isGap, type Volume } from "./volume.ts";

export interface FreeList {
  linkBits: 16 | 32;
  /** The blocks that the list reaches from its head, in order. */
  blocks: number[];
  /** Why the walk ended before the list did, and the link that it could not follow. */
  fault?: { kind: "range" | "cycle" | "used"; link: number };
  /** The longest chain of links among the blocks that are left, and the link that ends it. */
  rest: number[];
  restEnd: number;
  /** How many blocks are neither reached nor used. */
  missed: number;
}

/** `used` is 1 for each block that an inode points at. */
export function readFreeList(volume: Volume, used: Uint8Array): FreeList {
  const long = walk(volume, used, 32);
  if (!long.fault && long.missed === 0) return long;
  const short = walk(volume, used, 16);
  const reach = (list: FreeList) => list.blocks.length + list.rest.length;
  // The first half of a 32-bit link is 0, so read as 16 bits such a list has one block and no chains.
  const isWhole = !short.fault && getInt16(blockOf(volume.bytes, short.blocks[0] ?? 0), 0) !== 0;
  const isBetter = isWhole && long.fault ? reach(short) >= reach(long) : reach(short) > 2 * reach(long) + 2;
  return isBetter ? short : long;
}

/** The rest, unless it is only a block or two of data that were written behind their old links. */
export function strandedBlocks({ bytes }: Volume, { blocks, fault, rest }: FreeList): number[] {
  if (fault || blocks.length === 0 || rest.length > 2) return rest;
  return rest.filter((block) => holdsOnlyLink(bytes, block));
}

/** True for the links that end a list. */
export function isEndLink({ totalBlocks, stored }: Volume, link: number): boolean {
  return isBlank(link) || link === totalBlocks || (link === stored.totalBlocks && link > totalBlocks);
}

function walk(volume: Volume, used: Uint8Array, linkBits: 16 | 32): FreeList {
  const list: FreeList = { linkBits, blocks: [], rest: [], restEnd: 0, missed: 0 };
  const reached = new Uint8Array(volume.totalBlocks);
  const linkOf = (block: number) => (linkBits === 32 ? getInt32 : getInt16)(volume.bytes, block * BLOCK_SIZE);
  /** A block that an inode points at may still be a link in the list, and not data. */
  const looksFree = (block: number) => {
    const [link, isWiped] = [linkOf(block), isZero(blockOf(volume.bytes, block).subarray(linkBits / 8))];
    if (isEndLink(volume, link)) return link !== 0 && isWiped;
    return isDataBlock(volume, link) && (linkBits === 32 || isWiped);
  };
  for (let link = volume.stored.freeList; !isEndLink(volume, link); link = linkOf(link)) {
    const isCutOff = bytesFrom(volume, link) < linkBits / 8;
    if (!isDataBlock(volume, link)) list.fault = { kind: "range", link };
    else if (reached[link]) list.fault = { kind: "cycle", link };
    else if (used[link] && !isCutOff && !looksFree(link)) list.fault = { kind: "used", link };
    if (list.fault || isCutOff) break;
    reached[link] = 1;
    list.blocks.push(link);
  }
  const isLeft = (block: number) =>
    isDataBlock(volume, block) && block < volume.end && !used[block] && !reached[block];
  for (let block = volume.firstData; block < volume.end; block++) {
    if (isLeft(block) && !isGap(volume, block)) list.missed++;
  }
  return list.missed > 0 ? { ...list, ...longestChain(volume, isLeft, linkOf) } : list;
}

function longestChain(
  volume: Volume,
  isLeft: (block: number) => boolean,
  linkOf: (block: number) => number,
): Partial<FreeList> {
  // The length of the chain from each block. Each block is entered once, so this is linear.
  const lengths = new Int32Array(volume.end);
  let best = 0;
  for (let start = volume.firstData; start < volume.end; start++) {
    const path: number[] = [];
    let block = start;
    for (; isLeft(block) && lengths[block] === 0; block = linkOf(block)) {
      lengths[block] = -1;
      path.push(block);
    }
    let length = isLeft(block) ? Math.max(lengths[block], 0) : 0;
    while (path.length > 0) lengths[path.pop()!] = ++length;
    if (lengths[start] > lengths[best]) best = start;
  }
  const rest: number[] = [];
  let link = best;
  for (; rest.length < lengths[best]; link = linkOf(link)) rest.push(link);
  // A last block that links nowhere is data that a stale link leads to.
  if (!isEndLink(volume, link) && !isDataBlock(volume, link)) link = rest.pop() ?? 0;
  return rest.length > 1 || link !== 0 ? { rest, restEnd: link } : {};
}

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
    const runsBy = (step: number) => [last, last - 1].every((block) => linksTo(bytes, block, block + step));
    const step = [1, -1].find(runsBy);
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
  scan.blocks = 2 * erased.length > direct.length ? [] : direct;
  // A link has replaced the first entries of its index in either case.
  scan.surplus = [];
  scan.indirect = NO_BLOCK;
}
