// What each block of the disk is for, worked out from the disk's layout and its files.

import { type BlockView, type DiskView, type FileView, pointersOf } from "../../../core/inspect/views.ts";
import { quote } from "../../../core/text/mod.ts";
import { INODES_PER_BLOCK } from "../geometry.ts";

export const ROLES = ["free", "superblock", "inodes", "directory", "data", "index", "unused"] as const;
export type BlockRole = BlockView["role"];

export function blockOfInode(inode: number): number {
  return 1 + Math.floor(inode / INODES_PER_BLOCK);
}

export class BlockMap {
  readonly length: number;
  #disk: DiskView;
  #files: ReadonlyMap<number, FileView>;
  #roles: Uint8Array;
  #owners: Int32Array;
  #faults: Set<number>;

  constructor(disk: DiskView, files: ReadonlyMap<number, FileView>) {
    this.length = disk.totalBlocks;
    this.#disk = disk;
    this.#files = files;
    this.#roles = new Uint8Array(this.length);
    this.#owners = new Int32Array(this.length).fill(-1);
    this.#faults = new Set(disk.findings.flatMap(({ blocks }) => blocks));

    // Typed arrays ignore a pointer that is out of range, as one on a damaged disk may be.
    const claim = (blocks: number[], { role, owner }: { role: BlockRole; owner: number }) => {
      const code = ROLES.indexOf(role);
      for (const block of blocks) {
        this.#roles[block] = code;
        this.#owners[block] = owner;
      }
    };
    claim(disk.unused, { role: "unused", owner: -1 });
    // A wrong indirect pointer may lead to another file's data, so data is claimed last.
    for (const { inode, indirect } of files.values()) claim([indirect], { role: "index", owner: inode });
    for (const { inode, blocks } of files.values()) {
      claim(blocks, { role: inode === 0 ? "directory" : "data", owner: inode });
    }
    // These stay what they are, even if a damaged file points at them.
    this.#roles.fill(ROLES.indexOf("inodes"), 1, disk.firstDataBlock);
    this.#owners.fill(-1, 1, disk.firstDataBlock);
    claim([0], { role: "superblock", owner: -1 });
  }

  roleOf(block: number): BlockRole {
    return ROLES[this.#roles[block]];
  }

  /** The inode that holds the block, or -1. */
  ownerOf(block: number): number {
    return this.#owners[block];
  }

  isFaulty(block: number): boolean {
    return this.#faults.has(block);
  }

  canHoldData(block: number): boolean {
    return block >= this.#disk.firstDataBlock && block < this.length;
  }

  /** All blocks but those that are simply free. */
  notable(): number[] {
    const blocks = [...this.#faults];
    this.#roles.forEach((role, block) => ROLES[role] !== "free" && blocks.push(block));
    return blocks;
  }

  describe(block: number): string {
    return `Block ${block}: ${this.#purposeOf(block)}${this.isFaulty(block) ? ", named in a finding" : ""}`;
  }

  #purposeOf(block: number): string {
    const role = this.roleOf(block);
    const file = this.#files.get(this.ownerOf(block));
    if (file) {
      const owner = file.inode === 0 ? "the directory" : file.isDeleted ? file.name : quote(file.name);
      return role === "index"
        ? `index block of ${owner}`
        : `data block ${pointersOf(file).indexOf(block)} of ${owner}`;
    }
    if (role !== "inodes") return role === "unused" ? "neither free nor in a file" : role;
    const last = Math.min(block * INODES_PER_BLOCK, this.#disk.totalInodes) - 1;
    return `inodes ${(block - 1) * INODES_PER_BLOCK} to ${last}`;
  }
}
