// The ways to damage a disk for an exercise. Each breaks one rule, and takes care to keep all the others.

import { setInt16 } from "../../base/bytes.ts";
import { BLOCK_SIZE, blocksFor } from "../../disk/block_device.ts";
import { MemoryDisk } from "../../disk/memory_disk.ts";
import { FileSystem } from "../../fs/file_system.ts";
import { DIRECT_POINTERS, type Inode } from "../../fs/inode.ts";
import { linkFreeBlocks, writeSuperBlock } from "../../fs/super_block.ts";
import { freeListOf, lengthOf } from "./disks.ts";
import type { Random } from "../../text/random.ts";

export interface Fault {
  /** That of fsck's finding. It is empty for a disk without any. */
  kind: string;
  /** The difficulty at which it starts. */
  from: number;
  choice: string;
  /** It is there if the fault lies in one block, which can be asked for. */
  whichBlock?: string;
  inflict(vandal: Vandal): void;
}

export const FAULTS: Fault[] = [
  {
    kind: "leaked-blocks",
    from: 0,
    choice: "a block is neither free nor held by an inode",
    whichBlock: "One data block is neither free nor held by an inode.",
    inflict: (vandal) => vandal.leak(),
  },
  {
    kind: "free-and-used",
    from: 0,
    choice: "a block is both free and in a file",
    whichBlock: "One block is both free and in a file.",
    inflict: (vandal) => vandal.free(vandal.blockOf(vandal.victim)),
  },
  {
    kind: "shared-blocks",
    from: 0,
    choice: "a block is in two files",
    whichBlock: "One block is in two files.",
    inflict: (vandal) => vandal.repoint(vandal.blockOf(vandal.bystander)),
  },
  {
    kind: "bad-pointer",
    from: 0,
    choice: "a pointer leads outside the data blocks",
    inflict: (vandal) => vandal.repoint(vandal.blockOutside()),
  },
  {
    kind: "missing-blocks",
    from: 0.2,
    choice: "a file has too few pointers for its length",
    inflict: (vandal) => vandal.resize(+1),
  },
  {
    kind: "extra-blocks",
    from: 0.2,
    choice: "a file has too many pointers for its length",
    inflict: (vandal) => vandal.resize(-1),
  },
  {
    kind: "free-list-cycle",
    from: 0,
    choice: "the free list runs in a circle",
    inflict: (vandal) => vandal.closeCircle(),
  },
  {
    kind: "orphans",
    from: 0,
    choice: "an inode has blocks and no name",
    inflict: (vandal) => vandal.rename(""),
  },
  {
    kind: "duplicate-name",
    from: 0,
    choice: "two inodes have the same name",
    inflict: (vandal) => vandal.takeBystandersName(),
  },
  { kind: "", from: 0.3, choice: "nothing", inflict() {} },
];

/** It changes the image in place, once. */
export class Vandal {
  /** Two of the files. */
  readonly victim: Inode;
  readonly bystander: Inode;
  readonly #disk: MemoryDisk;
  readonly #fs: FileSystem;
  readonly #free: number[];
  readonly #random: Random;

  constructor(image: Uint8Array, random: Random) {
    this.#disk = new MemoryDisk(image);
    this.#fs = new FileSystem(this.#disk);
    this.#free = freeListOf(image);
    this.#random = random;
    [this.victim, this.bystander] = random.shuffled(this.#fs.files());
  }

  blockOf(file: Inode): number {
    return this.#random.pick(this.#fs.contents.blocksOf(file));
  }

  /** The block of the inodes, or one just past the end of the disk. */
  blockOutside(): number {
    return this.#random.chance(0.3) ? 1 : this.#disk.blockCount + this.#random.between(0, 3);
  }

  leak(): void {
    const lost = this.#random.pick(this.#free);
    this.#link(this.#free.filter((block) => block !== lost));
  }

  free(block: number): void {
    this.#link(this.#free.toSpliced(this.#random.between(0, this.#free.length), 0, block));
  }

  closeCircle(): void {
    this.#link(this.#free, this.#random.pick(this.#free.slice(0, -1)));
  }

  /** The block that the pointer led to is freed, or it would be a leak. */
  repoint(target: number): void {
    const blocks = this.#fs.contents.blocksOf(this.victim);
    const nth = this.#random.between(0, blocks.length - 1);
    if (nth < DIRECT_POINTERS) this.victim.direct[nth] = target;
    else setInt16(this.#disk.image, this.victim.indirect * BLOCK_SIZE + 2 * (nth - DIRECT_POINTERS), target);
    this.victim.toDisk(this.#disk);
    this.free(blocks[nth]);
  }

  resize(blocks: number): void {
    this.victim.length = lengthOf(Math.max(1, blocksFor(this.victim.length) + blocks), this.#random);
    this.victim.toDisk(this.#disk);
  }

  rename(name: string): void {
    const { directory, contents, inodes: [root] } = this.#fs;
    directory.enter(this.victim.iNumber, name);
    contents.write(root, 0, directory.directory2bytes());
  }

  takeBystandersName(): void {
    this.rename(this.#fs.nameOf(this.bystander));
  }

  #link(blocks: number[], end = this.#disk.blockCount): void {
    writeSuperBlock(this.#disk, {
      ...this.#fs.superBlock,
      freeList: linkFreeBlocks(this.#disk, blocks, end),
    });
  }
}
