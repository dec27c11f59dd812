// Disks for fsck's tests: sound ones, and the tools to damage them or rewrite them in another dialect.

import { getInt16, getInt32, setInt16, setInt32 } from "../../core/base/bytes.ts";
import { MemoryDisk } from "../../core/disk/memory_disk.ts";
import { FileSystem } from "../../core/fs/file_system.ts";
import { formatDisk } from "../../core/fs/format.ts";
import { firstDataBlock, Inode, MAX_FILE_SIZE } from "../../core/fs/inode.ts";
import { linkFreeBlocks } from "../../core/fs/super_block.ts";
import { Kernel } from "../../core/mod.ts";

/** Bytes that look random and depend only on `seed`. */
export function noise(length, seed = 1) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const data = new Uint8Array(length);
  for (let i = 0; i < length; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    data[i] = state >>> 8;
  }
  return data;
}

/** With 48 inodes: inode 1 in 4-5; inode 2 in 6-16, its index in 17, then 18-20; inode 4 in 21; free from 22. */
export const FILES = { notes: noise(700, 1), large: noise(7000, 2), empty: noise(0), "café": noise(20, 3) };

/** Every file of a sound image, as the file system itself reads it. */
export function filesOf(image) {
  const fs = new FileSystem(new MemoryDisk(image));
  return Object.fromEntries(fs.files().map((inode) => [fs.nameOf(inode), fs.readAll(inode)]));
}

export class TestDisk extends MemoryDisk {
  totalInodes;

  constructor({ blocks = 1000, inodes = 48, files = FILES }: any = {}) {
    super(new Uint8Array(blocks * 512));
    this.totalInodes = inodes;
    formatDisk(this, inodes);
    const fs = new FileSystem(this);
    for (const [name, data] of Object.entries<Uint8Array>(files)) fs.put(name, data);
  }

  get fs() {
    return new FileSystem(this);
  }

  get head() {
    return getInt32(this.image, 8);
  }

  /** Sets the n-th int32 of block 0. */
  setField(n, value) {
    setInt32(this.image, 4 * n, value);
  }

  setLink(block, link) {
    setInt32(this.image, block * 512, link);
  }

  setIndexEntry(block, { n, value }) {
    setInt16(this.image, block * 512 + 2 * n, value);
  }

  editInode(iNumber, edit) {
    const inode = Inode.fromDisk(this, iNumber);
    edit(inode);
    inode.toDisk(this);
  }

  freeBlocks() {
    const blocks = [];
    for (let block = this.head; block < this.blockCount; block = getInt32(this.read(block), 0)) {
      blocks.push(block);
    }
    return blocks;
  }

  /** Replaces the directory file's bytes. `edit` changes them in place, or returns others. */
  editDirectory(edit) {
    const { fs } = this;
    const old = fs.readAll(fs.inodes[0]);
    const data = edit(old) ?? old;
    fs.contents.truncate(fs.inodes[0]);
    fs.contents.write(fs.inodes[0], 0, data);
  }

  setEntry(iNumber, { name, length = name.length }) {
    this.editDirectory((data) => {
      const slot = data.subarray(4 * this.totalInodes + 60 * iNumber).subarray(0, 60);
      slot.fill(0).set(typeof name === "string" ? new TextEncoder().encode(name) : name);
      setInt32(data, 4 * iNumber, length);
    });
  }

  /** As a program leaves it that has not saved its directory yet, with the free list in order. */
  dropDirectory() {
    this.editDirectory(() => new Uint8Array(0));
    this.setField(2, linkFreeBlocks(this, this.freeBlocks().sort((a, b) => a - b), this.blockCount));
  }

  /** Lays the names out as another program would. `step` is from one name's start to the next one's. */
  layNames({ encode = (name) => new TextEncoder().encode(name), step = (_bytes) => 60, padded = true }) {
    const { directory } = this.fs;
    this.editDirectory((data) => {
      let at = 4 * this.totalInodes;
      data.fill(0, at);
      for (let iNumber = 0; iNumber < this.totalInodes; iNumber++) {
        const bytes = encode(directory.nameOf(iNumber));
        data.set(bytes, at);
        at += step(bytes);
      }
      return padded ? data : data.subarray(0, at);
    });
  }

  shortenLinks() {
    for (const block of this.freeBlocks()) {
      const link = getInt16(this.read(block), 2);
      this.setLink(block, (link === this.blockCount ? -1 : link) << 16);
    }
  }

  countInodeBlocks() {
    this.setField(1, firstDataBlock(this.totalInodes) - 1);
  }
}

export function utf16(name, { littleEndian = false } = {}) {
  const view = new DataView(new ArrayBuffer(2 * name.length));
  for (let i = 0; i < name.length; i++) view.setUint16(2 * i, name.charCodeAt(i), littleEndian);
  return new Uint8Array(view.buffer);
}

/** 512,000 bytes whose 2,136 inodes are all full-size, and all have the same blocks. */
export async function crowdedImage() {
  const kernel = Kernel.boot();
  const sys = kernel.spawn();
  sys.format(2136);
  await sys.put("f1", new Uint8Array(MAX_FILE_SIZE).fill(7));
  for (let inode = 2; inode < 2136; inode++) await sys.put(`f${inode}`, "");
  const inodeAt = (inode) => 512 + 32 * inode;
  for (let inode = 2; inode < 2136; inode++) kernel.image.copyWithin(inodeAt(inode), inodeAt(1), inodeAt(2));
  return kernel.image;
}
