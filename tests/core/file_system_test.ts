import { asCall } from "../support/kernel.ts";
import { describe, it } from "#bdd";
import { expect } from "#expect";
import { MemoryDisk } from "../../core/disk/memory_disk.ts";
import { TransactionalDisk } from "../../core/disk/transaction.ts";
import { MAX_FILE_SIZE } from "../../core/fs/inode.ts";
import { normalized } from "../../core/fs/names.ts";
import { Kernel, readFile } from "../../core/mod.ts";
import { boot, bytes, int32, namesOn, outcome, requireClean, text } from "../support/kernel.ts";

describe("names", () => {
  it("are refused when they are illegal or too long, and never cut short", async () => {
    const { sys } = boot();
    for (const name of ["", "/", "a/b", "//a", "a\nb", "\x7f", "\u009b", "\ud800"]) {
      expect(await outcome(sys, sys.open(name, "w"))).toBe("EINVAL");
    }
    for (const name of ["a".repeat(31), "語".repeat(21), "😀".repeat(16)]) {
      expect(await outcome(sys, sys.open(name, "w"))).toBe("ENAMETOOLONG");
    }
    expect(sys.list()).toEqual([]);
  });

  it("are refused with the limit that they pass", async () => {
    const { sys } = boot();
    await sys.open("n".repeat(31), "w");
    expect(sys.error.message).toMatch(/has 31 characters; the limit is 30 characters$/);
    await sys.open("漢".repeat(21), "w");
    expect(sys.error.message).toMatch(/has 63 bytes in UTF-8; the limit is 60 bytes$/);
  });

  it("are not normalised when they are far too long, since that takes quadratic time", () => {
    expect(normalized("e\u0301")).toBe("\u00e9");
    expect(normalized("e\u0301".repeat(200)).length).toBe(400);
  });

  it("survive a reboot at their full length", async () => {
    const { sys, kernel } = boot();
    const names = ["a".repeat(30), "語".repeat(20), "😀".repeat(15), "\ufeffmark", "__proto__", " "];
    for (const name of names) await sys.put(name, "");
    expect(namesOn(kernel.image)).toEqual(names);
  });

  it("are case-sensitive, compared in NFC, and lose one leading slash", async () => {
    const { sys } = boot();
    for (const name of ["caf\u00e9", "cafe\u0301", "/caf\u00e9", "Caf\u00e9"]) await sys.put(name, "");
    expect(sys.list().map(({ name }) => name)).toEqual(["caf\u00e9", "Caf\u00e9"]);
  });
});

describe("running out", () => {
  it("a write past the largest file writes nothing", async () => {
    const { sys, kernel } = boot();
    const fd = await sys.open("f", "w");
    sys.write(fd, bytes(MAX_FILE_SIZE - 1));
    const before = kernel.image.slice();
    expect(await outcome(sys, sys.write(fd, "ab"))).toBe("EFBIG");
    expect(kernel.image).toEqual(before);
    expect(sys.write(fd, "a")).toBe(1);
    expect(sys.fsize(fd)).toBe(136_704);
  });

  it("a put past the largest file creates no file", async () => {
    const { sys } = boot();
    expect(await outcome(sys, sys.put("f", bytes(MAX_FILE_SIZE + 1)))).toBe("EFBIG");
    expect(sys.list()).toEqual([]);
  });

  it("the first file of a disk without a directory needs room for both", async () => {
    const { image } = boot({ blocks: 23 }).kernel;
    image.fill(0, 512, 512 + 4).fill(0xff, 512 + 8, 512 + 32); // inode 0 is empty, and its 8 blocks leak
    const { sys } = boot({ image });
    expect(await outcome(sys, sys.put("f", bytes(3 * 512)))).toBe("ENOSPC");
    expect(sys.list()).toEqual([]);
    expect(await sys.put("f", bytes(2 * 512))).toBe(1024);
  });

  it("a full disk has totalBlocks as its free list, and every block comes back", async () => {
    const { sys, kernel } = boot({ blocks: 25 });
    expect(kernel.fs.superBlock.freeBlocks).toBe(12);
    const fd = await sys.open("f", "w");
    sys.write(fd, bytes(5632));
    // One block is left, and the next byte needs two.
    expect(await outcome(sys, sys.write(fd, "x"))).toBe("ENOSPC");
    expect(await sys.put("g", "x")).toBe(1);
    expect(int32(kernel.image, 8)).toBe(25);
    requireClean(kernel.image);
    sys.close(fd);
    for (const name of ["f", "g"]) sys.delete(name);
    expect(Kernel.boot({ image: kernel.image }).fs.superBlock.freeBlocks).toBe(12);
  });

  it("put counts the blocks that it frees, and leaves the target alone if that is not enough", async () => {
    const { sys } = boot({ blocks: 23 });
    await sys.put("f", bytes(5120));
    expect(await sys.put("f", bytes(5120, 7))).toBe(5120);
    expect(await outcome(sys, sys.put("f", bytes(5121)))).toBe("ENOSPC");
    expect(await outcome(sys, sys.put("new", "x"))).toBe("ENOSPC");
    expect(sys.list().length).toBe(1);
    expect(await readFile(sys, "f")).toEqual(bytes(5120, 7));
  });

  it("the largest inode table can be filled, and a freed inode is used again", async () => {
    const { sys, kernel } = boot();
    sys.format(2136);
    for (let i = 1; i < 2136; i++) await sys.put(`f${i}`, "");
    expect(await outcome(sys, sys.put("more", ""))).toBe("ENOSPC");
    sys.delete("f77");
    await sys.put("more", "");
    expect(sys.stat("more").inode).toBe(77);
    requireClean(kernel.image);
  });

  it("the system file table holds 16,384 entries, and then nothing is created or emptied", async () => {
    const { sys, kernel } = boot();
    await sys.put("f", "kept");
    for (let opened = 0, thread; opened < 16_384; opened++) {
      if (opened % 29 === 0) thread = kernel.spawn();
      thread.must(await thread.open("f", "r"));
      if (opened === 8191) expect(await kernel.spawn({ role: "viewer" }).open("f", "r")).toBe(-1);
    }
    for (const name of ["f", "new"]) expect(await outcome(sys, sys.open(name, "w"))).toBe("ENFILE");
    expect(sys.list().map(({ length }) => length)).toEqual([4]);
  });
});

describe("unix sharing", () => {
  it("appenders at the end never overwrite each other, and one that has sought writes there", async () => {
    const { sys } = boot();
    const [a, b] = [await sys.open("f", "a"), await sys.open("f", "a")];
    for (const [fd, word] of [[a, "one"], [b, "two"], [a, "three"]]) sys.write(fd, word);
    sys.seek(b, 1, 0);
    sys.write(a, "!");
    sys.write(b, "N");
    expect(text(await readFile(sys, "f"))).toBe("oNetwothree!");
  });

  it("emptying a file sends every entry on it to position 0", async () => {
    const { sys } = boot();
    const fd = await sys.open("f", "w+");
    sys.write(fd, "abcdef");
    sys.write(await sys.open("f", "w"), "0123456789");
    expect(sys.seek(fd, 0, 1)).toBe(0);
  });

  it("opening a file to read writes nothing", async () => {
    const { sys, kernel } = boot();
    await sys.put("f", "abc");
    const written = [];
    kernel.steps.listen(({ writes }) => written.push(...writes));
    await readFile(sys, "f");
    expect(written).toEqual([]);
  });

  it("a renamed file stays open, and does not replace one that is open", async () => {
    const { sys } = boot();
    const fd = await sys.open("old", "w");
    await sys.put("target", "gone");
    expect(await outcome(sys, sys.rename("target", "old"))).toBe("EBUSY");
    expect(sys.rename("old", "target")).toBe(0);
    sys.write(fd, "new");
    expect(sys.list().length).toBe(1);
    expect(text(await readFile(sys, "target"))).toBe("new");
  });
});

describe("mounting", () => {
  async function imageWithFile() {
    const { sys, kernel } = boot();
    await sys.put("f", bytes(1000));
    return kernel.image;
  }

  it("formats nothing but an empty or all-zero image", () => {
    expect(int32(Kernel.boot({ image: new Uint8Array() }).image, 4)).toBe(64);
    expect(int32(Kernel.boot({ image: new Uint8Array(51_200) }).image, 0)).toBe(100);
    expect(() => Kernel.boot({ image: new Uint8Array(512_000).fill(65) })).toThrow("not a ThreadOS disk");
  });

  it("is read-write with leaked blocks", async () => {
    const image = await imageWithFile();
    new DataView(image.buffer).setInt32(8, 20);
    const { sys, kernel } = boot({ image });
    expect(kernel.report.verdict).toBe("damaged");
    expect(await sys.put("g", "x")).toBe(1);
  });

  it("is read-only with other damage, says why, and leaves the bytes alone", async () => {
    const image = await imageWithFile();
    new DataView(image.buffer).setInt32(8, 5);
    const { sys, kernel } = boot({ image });
    expect(await readFile(sys, "f")).toEqual(bytes(1000));
    for (
      const call of [
        () => sys.open("f", "a"),
        () => sys.delete("f"),
        () => sys.put("g", ""),
        () => sys.rename("f", "g"),
      ]
    ) {
      expect(await outcome(sys, call())).toBe("EROFS");
    }
    expect(sys.error.message).toContain("superblock is out of date");
    expect(kernel.image).toEqual(image);
    expect(sys.format(8)).toBe(0);
    expect(await sys.put("g", "x")).toBe(1);
  });

  it("happens afresh after rawwrite, which needs an empty file table", async () => {
    const { sys } = boot({ image: await imageWithFile() });
    const fd = await sys.open("f", "r");
    expect(await outcome(sys, sys.rawwrite(5, new Uint8Array(512)))).toBe("EBUSY");
    sys.close(fd);
    const inodes = new Uint8Array(512);
    sys.rawread(1, inodes);
    new DataView(inodes.buffer).setInt32(32, 600);
    expect(sys.rawwrite(1, inodes)).toBe(0);
    expect(sys.stat("f").length).toBe(600);
  });

  it("refuses a rawwrite that would leave no ThreadOS disk, and puts the block back", async () => {
    // On a larger disk, enough of the free list would be left to know it by.
    const { sys, kernel } = boot({ blocks: 8, inodes: 8 });
    const junk = new Uint8Array(512).fill(65);
    sys.rawwrite(1, junk);
    const before = kernel.image.slice();
    expect(await outcome(sys, sys.rawwrite(0, junk))).toBe("EINVAL");
    expect(kernel.image).toEqual(before);
  });
});

describe("what a block held before", () => {
  it("is gone when a file takes the block", async () => {
    const { sys, kernel } = boot();
    const block = kernel.fs.superBlock.freeList;
    kernel.image.fill(65, block * 512 + 4, (block + 1) * 512);
    await sys.put("f", "x");
    expect(text(kernel.disk.read(block))).toBe("x".padEnd(512, "\0"));
  });

  it("is gone from behind the superblock's fields after a format", () => {
    const { sys, kernel } = boot();
    kernel.image.fill(65, 12, 512);
    sys.format(8);
    expect(kernel.image.slice(12, 512)).toEqual(new Uint8Array(500));
  });
});

describe("load", () => {
  it("leaves the caller's image as it is when the disk changes later", async () => {
    const { sys, kernel } = boot();
    const image = kernel.image.slice();
    sys.load(image);
    await sys.put("f", "x");
    expect(namesOn(image)).toEqual([]);
  });

  it("does not have the store save the disk for an image that it refuses", async () => {
    const { sys, kernel } = boot();
    const saves = [];
    kernel.store = { commit() {}, beforeErasing: (why) => saves.push(why), sync: () => Promise.resolve() };
    expect(await outcome(sys, sys.load(new Uint8Array(51_200).fill(65)))).toBe("EINVAL");
    expect(saves).toEqual([]);
  });
});

describe("a disk in memory", () => {
  it("refuses a write that would run into the next block", () => {
    expect(() => MemoryDisk.blank(2).write(0, bytes(2), 511)).toThrow("do not fit");
  });
});

describe("a transaction", () => {
  it("puts back what it wrote when it throws, also a block that it wrote twice", () => {
    const memory = new MemoryDisk(bytes(50 * 512));
    const disk = new TransactionalDisk(memory);
    const touched = { read: [], writes: [] };
    const failing = () => {
      for (let i = 0; i < 100; i++) disk.write(i % 50, Uint8Array.of(i, i), i);
      throw new Error("half way");
    };
    expect(() => disk.transact(touched, failing)).toThrow("half way");
    expect(memory.image).toEqual(bytes(50 * 512));
    expect(touched.writes).toEqual([]);
  });

  it("puts back the index block of a file that it made longer", async () => {
    const { sys, kernel } = boot();
    await sys.put("f", bytes(6000));
    const { indirect } = sys.stat("f");
    const before = kernel.disk.read(indirect).slice();
    const failing = () => {
      kernel.fs.put("f", bytes(1000), { append: true });
      throw new Error("half way");
    };
    expect(() => asCall(sys, failing)).toThrow("half way");
    expect(kernel.disk.read(indirect)).toEqual(before);
  });

  it("that meets a bug leaves the tables as they were too", async () => {
    const { sys, kernel } = boot();
    const fd = await sys.open("f", "w+");
    sys.write(fd, "abc");
    const { freeBlocks } = kernel.fs.superBlock;
    expect(() => sys.write(fd, { length: 5000 })).toThrow(TypeError);
    expect(kernel.fs.superBlock.freeBlocks).toBe(freeBlocks);
    expect(sys.write(fd, "d")).toBe(1);
    expect(sys.fsize(fd)).toBe(4);
    requireClean(kernel.image);
  });
});
