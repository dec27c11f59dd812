// The bytes of a file: from a position, through the inode's pointers, to a block.
// The length alone says which pointers count. Callers check that there is room before they write.

import { BLOCK_SIZE, type BlockDevice, blocksFor } from "../disk/block_device.ts";
import { getInt16, setInt16 } from "../disk/bytes.ts";
import { blocksTaken, DIRECT_POINTERS, type Inode, NO_BLOCK } from "./inode.ts";

/** Where blocks come from and go to. */
export interface Allocator {
  allocate(count: number): number[];
  release(blocks: readonly number[]): void;
}

const scratch = new Uint8Array(BLOCK_SIZE);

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
      const bytes = this.#disk.read(block);
      buffer.set(size === BLOCK_SIZE ? bytes : bytes.subarray(offset, offset + size), done);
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
      this.#disk.write(block, data.subarray(done, done += BLOCK_SIZE - offset), offset);
    }
    for (const block of added) this.#disk.write(block, padded(data.subarray(done, done += BLOCK_SIZE)));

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
    const usesIndex = blocks.length > 0 && held + blocks.length > DIRECT_POINTERS;
    const index = scratch;
    if (usesIndex && held > DIRECT_POINTERS) index.set(this.#disk.read(inode.indirect));
    else if (usesIndex) index.fill(NO_BLOCK);
    blocks.forEach((block, i) => {
      const n = held + i;
      if (n < DIRECT_POINTERS) inode.direct[n] = block;
      else setInt16(index, 2 * (n - DIRECT_POINTERS), block);
    });
    if (usesIndex) this.#disk.write(inode.indirect, index);
  }
}

/** A new block is written whole, so that nothing of its past stays in it. */
function padded(bytes: Uint8Array): Uint8Array {
  if (bytes.length === BLOCK_SIZE) return bytes;
  scratch.fill(0, bytes.length).set(bytes);
  return scratch;
}
