// A file system as plain as a student's first, which can be given their mistakes, and Test5's writes to run on it.

import { getInt16, getInt32, setInt16, setInt32 } from "../../core/base/bytes.ts";
import { counting } from "../../core/programs/checklist.ts";

const INODES = 48;
const PATCH = counting(24, 1).reverse();

/**
 * The mistakes are `none` (what stands for no block), `head` (where the free list starts), `takesIndex`, `writesIndex`,
 * `zeroAt` (the block after which the list hands out block 0 once), `shortLinks`, `linksBlocks`, `descends`, `wipes` (a block that it takes)
 * and `readsFirst` (the block of an inode that it saves).
 */
export class StudentDisk {
  image = new Uint8Array(512_000);
  mistakes;
  head;
  names;
  inodes;
  remembered = {};

  constructor(mistakes = {}) {
    this.mistakes = {
      none: -1,
      head: 4,
      takesIndex: true,
      writesIndex: true,
      wipes: true,
      linksBlocks: true,
      readsFirst: true,
      ...mistakes,
    };
    this.format();
  }

  format({ clearsInodes = true, erases = true } = {}) {
    const { none, head, shortLinks, linksBlocks, descends } = this.mistakes;
    for (let block = 4; block < 1000 && linksBlocks; block++) {
      if (erases) this.image.fill(0, block * 512, (block + 1) * 512);
      (shortLinks ? setInt16 : setInt32)(
        this.image,
        block * 512,
        block === (descends ? 4 : 999) ? -1 : block + (descends ? -1 : 1),
      );
    }
    this.head = descends ? 999 : head;
    this.names = ["/"];
    this.inodes = Array.from({ length: INODES }, () => ({ length: 0, pointers: Array(12).fill(none) }));
    if (clearsInodes) this.inodes.forEach((_, n) => this.#save(n));
    this.saveSuperBlock();
    return this;
  }

  saveSuperBlock() {
    [1000, INODES, this.head].forEach((field, n) => setInt32(this.image, 4 * n, field));
    return this;
  }

  saveDirectory() {
    const bytes = new Uint8Array(64 * INODES);
    this.names.forEach((name, n) => {
      setInt32(bytes, 4 * n, name.length);
      bytes.set(new TextEncoder().encode(name), 4 * INODES + 60 * n);
    });
    return this.write("/", 0, bytes);
  }

  /** What q does. */
  quit() {
    return this.saveDirectory().saveSuperBlock();
  }

  write(name, at, bytes) {
    if (!this.names.includes(name)) {
      this.names[this.names.includes("") ? this.names.indexOf("") : this.names.length] = name;
    }
    const n = this.names.indexOf(name);
    for (let done = 0; done < bytes.length;) {
      const piece = bytes.subarray(done, done + 512 - (at + done) % 512);
      const block = this.#blockOf(this.inodes[n], Math.floor((at + done) / 512));
      this.image.set(piece, block * 512 + (at + done) % 512);
      done += piece.length;
    }
    this.inodes[n].length = Math.max(this.inodes[n].length, at + bytes.length);
    this.#save(n);
    return this;
  }

  /** The steps of Test5 that write, up to and including `last`. */
  test5(last = 18) {
    const STEPS = {
      2: () => this.write("css430", 0, counting(0)),
      3: () => this.write("css430", 0, counting(16)),
      6: () => this.write("css430", 16, counting(32, 16)),
      8: () => this.write("css430", 24, PATCH),
      9: () => this.write("bothell", 0, counting(0)),
      10: () => this.write("bothell", 0, counting(6656)),
      13: () => this.write("bothell", 6656, counting(32, 16)),
      15: () => this.write("bothell", 6141, PATCH),
      16: () => this.#deleteSmall("css430"),
      17: () => Array.from({ length: 29 }, (_, n) => this.write(`uwb${n}`, 0, counting(6656))),
      18: () => this.write("uwb1", 0, new Uint8Array(512).fill(100)),
    };
    for (const [step, run] of Object.entries(STEPS)) if (Number(step) <= last) run();
    return this;
  }

  #deleteSmall(name) {
    const n = this.names.indexOf(name);
    const [block] = this.inodes[n].pointers;
    if (block > 3) {
      this.image.fill(0, block * 512, (block + 1) * 512);
      (this.mistakes.shortLinks ? setInt16 : setInt32)(this.image, block * 512, this.head);
      this.head = block;
    }
    this.names[n] = "";
    this.inodes[n] = { length: 0, pointers: Array(12).fill(this.mistakes.none) };
    this.#save(n);
  }

  #take() {
    const { zeroAt, head, shortLinks } = this.mistakes;
    const block = this.head;
    if (block === zeroAt) return this.mistakes.zeroAt = 0;
    this.head = head < 4 ? block + 1 : (shortLinks ? getInt16 : getInt32)(this.image, block * 512);
    if (this.mistakes.wipes) this.image.fill(0, block * 512, (block + 1) * 512);
    return block;
  }

  #blockOf({ pointers }, n) {
    if (n < 11) return pointers[n] === -1 ? pointers[n] = this.#take() : pointers[n];
    if (!this.mistakes.takesIndex) return this.#take();
    if (!this.mistakes.writesIndex) {
      if (pointers[11] === -1) pointers[11] = this.#take();
      return this.remembered[`${pointers[11]} ${n}`] ??= this.#take();
    }
    if (pointers[11] === -1) {
      this.image.fill(255, (pointers[11] = this.#take()) * 512, (pointers[11] + 1) * 512);
    }
    if (pointers[11] === 0) return 0;
    const entry = pointers[11] * 512 + 2 * (n - 11);
    if (getInt16(this.image, entry) === -1) setInt16(this.image, entry, this.#take());
    return getInt16(this.image, entry);
  }

  #save(n) {
    const { length, pointers } = this.inodes[n];
    const at = 512 + 32 * n;
    if (!this.mistakes.readsFirst) this.image.fill(0, at - at % 512, at - at % 512 + 512);
    this.image.fill(0, at, at + 32);
    setInt32(this.image, at, length);
    pointers.forEach((pointer, i) => setInt16(this.image, at + 8 + 2 * i, pointer));
  }
}
