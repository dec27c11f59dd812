// The bytes of a file: from a position, through the inode's pointers, to a block.
// The length alone says which pointers count. Callers check that there is room before they write.

import { getInt16, part, resized, setInt16 } from "../base/bytes.ts";
import { BLOCK_SIZE, type BlockDevice, blocksFor } from "../disk/block_device.ts";
import { blocksTaken, DIRECT_POINTERS, type Inode } from "./inode.ts";

/** Where blocks come from and go to. */
export interface Allocator {
  allocate(count: number): number[];
  release(blocks: readonly number[]): void;
}

/** Every pointer in it is -1, which is two bytes of 0xff. */
const EMPTY_INDEX = new Uint8Array(BLOCK_SIZE).fill(0xff);

export class Contents {
  readonly #disk: BlockDevice;
  readonly #allocator: Allocator;

  constructor(disk: BlockDevice, allocator: Allocator) {
    this.#disk = disk;
    this.#allocator = allocator;
  }

  /** The file's data blocks, from its `first` up to but not including its `end`. */
  blocksOf(inode: Inode, first = 0, end: number = blocksFor(inode.length)): number[] {
    const blocks = inode.direct.slice(first, end);
    if (end > DIRECT_POINTERS && end > first) {
      const index = this.#disk.read(inode.indirect);
      for (let n = Math.max(first, DIRECT_POINTERS); n < end; n++) {
        blocks.push(getInt16(index, 2 * (n - DIRECT_POINTERS)));
      }
    }
    return blocks;
  }

  /** Fills `buffer` from `position` on, as far as the file goes. Returns the bytes read. */
  read(inode: Inode, position: number, buffer: Uint8Array): number {
    const count = Math.min(buffer.length, inode.length - position);
    if (count <= 0) return 0;
    const first = Math.floor(position / BLOCK_SIZE);
    let done = 0;
    for (const block of this.blocksOf(inode, first, blocksFor(position + count))) {
      const offset = (position + done) % BLOCK_SIZE;
      const size = Math.min(BLOCK_SIZE - offset, count - done);
      buffer.set(part(this.#disk.read(block), offset, offset + size), done);
      done += size;
    }
    return count;
  }

  /** Writes at `position`, which is within the file or at its end. The inode goes last. */
  write(inode: Inode, position: number, data: Uint8Array): void {
    if (data.length === 0) return;
    const end = position + data.length;
    const held = blocksFor(inode.length);
    const first = Math.floor(position / BLOCK_SIZE);
    const old = this.blocksOf(inode, first, Math.min(held, blocksFor(end)));
    const added = blocksFor(end) > held ? this.#grow(inode, end) : [];

    let done = 0;
    for (const block of old) {
      const offset = (position + done) % BLOCK_SIZE;
      const piece = part(data, done, done + BLOCK_SIZE - offset);
      this.#disk.write(block, piece, offset);
      done += piece.length;
    }
    for (const block of added) {
      const piece = part(data, done, done + BLOCK_SIZE);
      // A new block is written whole, so that nothing of its past stays in it.
      this.#disk.write(block, piece.length < BLOCK_SIZE ? resized(piece, BLOCK_SIZE) : piece);
      done += piece.length;
    }

    if (end <= inode.length) return;
    this.#point(inode, added);
    inode.length = end;
    inode.toDisk(this.#disk);
  }

  /** Empties the file. The inode goes first, so that it never points at a free block. */
  truncate(inode: Inode): void {
    if (inode.length === 0) return;
    const blocks = this.blocksOf(inode);
    if (blocks.length > DIRECT_POINTERS) blocks.splice(DIRECT_POINTERS, 0, inode.indirect);
    inode.clear();
    inode.toDisk(this.#disk);
    this.#allocator.release(blocks);
  }

  /** Allocates what the file lacks for `length` bytes, and returns the data blocks among them. */
  #grow(inode: Inode, length: number): number[] {
    const held = blocksFor(inode.length);
    const blocks = this.#allocator.allocate(blocksTaken(length) - blocksTaken(inode.length));
    const needsIndex = held <= DIRECT_POINTERS && blocksFor(length) > DIRECT_POINTERS;
    if (needsIndex) [inode.indirect] = blocks.splice(DIRECT_POINTERS - held, 1);
    return blocks;
  }

  /** Enters new data blocks behind those that the file holds. */
  #point(inode: Inode, blocks: readonly number[]): void {
    const held = blocksFor(inode.length);
    const direct = blocks.slice(0, Math.max(0, DIRECT_POINTERS - held));
    const indexed = blocks.slice(direct.length);
    direct.forEach((block, i) => inode.direct[held + i] = block);
    if (indexed.length === 0) return;

    const listed = Math.max(0, held - DIRECT_POINTERS);
    const pointers = new Uint8Array(2 * indexed.length);
    indexed.forEach((block, i) => setInt16(pointers, 2 * i, block));
    if (listed === 0) this.#disk.write(inode.indirect, EMPTY_INDEX);
    this.#disk.write(inode.indirect, pointers, 2 * listed);
  }
}
