// Walks the free list, and when it breaks, looks for the rest of it among the blocks that no file holds.

import { getInt16, getInt32, isZero } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf } from "../disk/block_device.ts";
import { isBlank } from "./inode_table.ts";
import { holdsOnlyLink } from "./remains.ts";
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
  const long = new Walk(volume, { used, linkBits: 32 }).result();
  if (!long.fault && long.missed === 0) return long;
  const short = new Walk(volume, { used, linkBits: 16 }).result();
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

class Walk {
  readonly #volume: Volume;
  readonly #used: Uint8Array;
  readonly #reached: Uint8Array;
  readonly #list: FreeList;

  constructor(volume: Volume, { used, linkBits }: { used: Uint8Array; linkBits: 16 | 32 }) {
    this.#volume = volume;
    this.#used = used;
    this.#reached = new Uint8Array(volume.totalBlocks);
    this.#list = { linkBits, blocks: [], rest: [], restEnd: 0, missed: 0 };
  }

  result(): FreeList {
    this.#followFromHead();
    for (let block = this.#volume.firstData; block < this.#volume.end; block++) {
      if (this.#isLeft(block) && !isGap(this.#volume, block)) this.#list.missed++;
    }
    if (this.#list.missed > 0) this.#findRest();
    return this.#list;
  }

  #linkOf(block: number): number {
    return (this.#list.linkBits === 32 ? getInt32 : getInt16)(this.#volume.bytes, block * BLOCK_SIZE);
  }

  /** False if the image ends before the block's link does. */
  #hasLink(block: number): boolean {
    return bytesFrom(this.#volume, block) >= this.#list.linkBits / 8;
  }

  #isLeft(block: number): boolean {
    return isDataBlock(this.#volume, block) && block < this.#volume.end && !this.#used[block] &&
      !this.#reached[block];
  }

  #followFromHead(): void {
    const volume = this.#volume;
    for (let link = volume.stored.freeList; !isEndLink(volume, link); link = this.#linkOf(link)) {
      const kind = this.#faultAt(link);
      if (kind) return void (this.#list.fault = { kind, link });
      if (!this.#hasLink(link)) return;
      this.#reached[link] = 1;
      this.#list.blocks.push(link);
    }
  }

  #faultAt(block: number): "range" | "cycle" | "used" | undefined {
    if (!isDataBlock(this.#volume, block)) return "range";
    if (this.#reached[block]) return "cycle";
    if (this.#used[block] && this.#hasLink(block) && !this.#looksFree(block)) return "used";
  }

  /** A block that an inode points at may still be a link in the list, and not data. */
  #looksFree(block: number): boolean {
    const link = this.#linkOf(block);
    const isWiped = () => isZero(blockOf(this.#volume.bytes, block).subarray(this.#list.linkBits / 8));
    if (isEndLink(this.#volume, link)) return link !== 0 && isWiped();
    return isDataBlock(this.#volume, link) && (this.#list.linkBits === 32 || isWiped());
  }

  #findRest(): void {
    const { firstData, end } = this.#volume;
    // The length of the chain from each block. Each block is entered once, so this is linear.
    const lengths = new Int32Array(end);
    let best = 0;
    for (let start = firstData; start < end; start++) {
      const path: number[] = [];
      let block = start;
      for (; this.#isLeft(block) && lengths[block] === 0; block = this.#linkOf(block)) {
        lengths[block] = -1;
        path.push(block);
      }
      let length = this.#isLeft(block) ? Math.max(lengths[block], 0) : 0;
      while (path.length > 0) lengths[path.pop()!] = ++length;
      if (lengths[start] > lengths[best]) best = start;
    }
    const rest: number[] = [];
    let link = best;
    for (; rest.length < lengths[best]; link = this.#linkOf(link)) rest.push(link);
    // A last block that links nowhere is data that a stale link leads to.
    if (!isEndLink(this.#volume, link) && !isDataBlock(this.#volume, link)) link = rest.pop() ?? 0;
    if (rest.length > 1 || link !== 0) Object.assign(this.#list, { rest, restEnd: link });
  }
}
