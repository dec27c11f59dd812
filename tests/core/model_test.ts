// Several threads make random calls, beside a model that knows nothing of blocks but how many a file takes.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import * as fc from "fast-check";
import { Kernel, readFile } from "../../core/mod.ts";
import { boot, bytes, int16, int32, outcome, requireClean } from "../support/kernel.ts";

const BLOCKS = 60;
const INODES = 4;
const DATA_BLOCKS = BLOCKS - 3; // less the superblock, one block of inodes and the directory

const taken = (length) => Math.ceil(length / 512) + (length > 5632 ? 1 : 0);

function lowestFree(table) {
  let fd = 3;
  while (table[fd]) fd++;
  return fd;
}

/** It has no file. The calls below never name descriptors 0 and 1. */
const SCREEN = { mode: "w" };

class Model {
  files = new Map();
  threads: any[][] = [0, 1, 2].map(() => [undefined, undefined, SCREEN]);

  get free() {
    return DATA_BLOCKS - [...this.files.values()].reduce((sum, file) => sum + taken(file.data.length), 0);
  }

  entriesOn(file) {
    return new Set(this.threads.flat().filter((entry) => entry?.file === file));
  }

  open(table, { name, mode }: any) {
    const fd = lowestFree(table);
    if (fd > 31) return "EMFILE";
    if (!this.files.has(name)) {
      if (mode === "r") return "ENOENT";
      if (this.files.size === INODES - 1) return "ENOSPC";
      this.files.set(name, { data: [] });
    }
    const file = this.files.get(name);
    if (mode === "w") {
      file.data = [];
      for (const entry of this.entriesOn(file)) entry.at = 0;
    }
    table[fd] = { file, mode, at: mode === "a" ? file.data.length : 0 };
    return fd;
  }

  write(entry, data) {
    if (entry.mode === "r") return "EBADF";
    const { file } = entry;
    const [before, end] = [file.data.length, entry.at + data.length];
    if (taken(Math.max(before, end)) - taken(before) > this.free) return "ENOSPC";
    file.data.splice(entry.at, data.length, ...data);
    for (const other of this.entriesOn(file)) {
      if (other.mode === "a" && other.at === before) other.at = file.data.length;
    }
    entry.at = end;
    return data.length;
  }

  apply({ call, thread, fd, to, name, size, whence, offset, ...rest }) {
    const table = this.threads[thread];
    const entry = table[fd];
    if (call === "open") return this.open(table, { name, ...rest });
    if (call === "fork") return void (this.threads[(thread + 1) % 3] = [...table]);
    if (call === "delete") {
      if (!this.files.has(name)) return "ENOENT";
      return this.entriesOn(this.files.get(name)).size > 0 ? "EBUSY" : (this.files.delete(name), 0);
    }
    if (!entry) return "EBADF";
    if (call === "dup" || call === "dup2") {
      const copy = call === "dup" ? lowestFree(table) : to;
      if (copy > 31) return call === "dup" ? "EMFILE" : "EBADF";
      return (table[copy] = entry, copy);
    }
    if (call === "close") return (table[fd] = undefined, 0);
    if (entry === SCREEN) return { write: size, seek: "ESPIPE" }[call] ?? "EBADF";
    const { length } = entry.file.data;
    if (call === "write") return this.write(entry, bytes(size, size));
    if (call === "seek") {
      return entry.at = Math.max(0, Math.min(length, [0, entry.at, length][whence] + offset));
    }
    if (call === "fsize") return length;
    if (entry.mode === "w" || entry.mode === "a") return "EBADF";
    return Uint8Array.from(entry.file.data.slice(entry.at, entry.at = Math.min(length, entry.at + size)));
  }
}

function perform(threads, { call, thread, fd, to, name, mode, size, whence, offset }) {
  const sys = threads[thread];
  if (call === "fork") {
    threads[(thread + 1) % 3].exit();
    return void (threads[(thread + 1) % 3] = sys.kernel.spawn({ parent: sys.tcb }));
  }
  const args = {
    open: [name, mode],
    delete: [name],
    dup2: [fd, to],
    write: [fd, bytes(size, size)],
    seek: [fd, offset, whence],
  };
  return outcome(sys, call === "read" ? sys.readBytes(fd, size) : sys[call](...args[call] ?? [fd]));
}

/** Reads the raw image, so that it trusts nothing in core/. */
function everyBlockOf(image) {
  const blocks = [0, 1];
  for (let inode = 512; inode < 512 + 32 * INODES; inode += 32) {
    const indirect = int16(image, inode + 30);
    for (let i = 0; i < 12; i++) blocks.push(int16(image, inode + 8 + 2 * i));
    for (let i = 0; indirect >= 0 && i < 256; i++) blocks.push(int16(image, indirect * 512 + 2 * i));
  }
  for (let free = int32(image, 8); free !== BLOCKS && blocks.length < 9999; free = int32(image, free * 512)) {
    blocks.push(free);
  }
  return blocks.filter((block) => block !== -1).sort((a, b) => a - b);
}

const step = fc.record({
  call: fc.constantFrom(
    "open",
    "open",
    "write",
    "write",
    "write",
    "read",
    "seek",
    "fsize",
    "close",
    "close",
    "delete",
    "fork",
    "dup",
    "dup2",
  ),
  thread: fc.nat(2),
  fd: fc.constantFrom(3, 3, 3, 4, 4, 5, 2),
  to: fc.constantFrom(2, 3, 4, 5, 31, 32),
  name: fc.constantFrom("a", "b", "c", "d"),
  mode: fc.constantFrom("r", "w", "w+", "a"),
  size: fc.oneof(fc.nat(600), fc.constantFrom(0, 511, 512, 513, 5632, 5633, 12_000)),
  whence: fc.nat(2),
  offset: fc.integer({ min: -7000, max: 7000 }),
});

describe("the file system", () => {
  it("agrees with a model on every call of three threads, and accounts for every block", async () => {
    const seen = new Set();
    const property = fc.property(fc.array(step, { minLength: 60, maxLength: 150 }), async (steps) => {
      const kernel = Kernel.boot({ blocks: BLOCKS });
      const threads = [kernel.spawn(), kernel.spawn(), kernel.spawn()];
      const model = new Model();
      threads[0].format(INODES);
      for (const step of steps) {
        const expected = model.apply(step);
        expect(String(await perform(threads, step))).toBe(String(expected));
        if (typeof expected === "string") seen.add(`${step.call} ${expected}`);
      }

      for (const thread of threads) thread.exit();
      expect(kernel.fs.fileTable.fempty()).toBe(true);
      expect(everyBlockOf(kernel.image)).toEqual([...Array(BLOCKS).keys()]);
      requireClean(kernel.image);
      const rebooted = boot({ image: kernel.image }).sys;
      expect(rebooted.list().length).toBe(model.files.size);
      expect(rebooted.kernel.fs.superBlock.freeBlocks).toBe(model.free);
      for (const [name, { data }] of model.files) {
        expect(String(await readFile(rebooted, name))).toBe(String(data));
      }
    });
    await fc.assert(property, { seed: 430, numRuns: 300 });
    expect([...seen]).toEqual(
      expect.arrayContaining(["write ENOSPC", "open ENOSPC", "delete EBUSY", "read EBADF"]),
    );
  });
});
