// The assignment, clause by clause.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { Kernel, readFile, SEEK_CUR, SEEK_END, SEEK_SET, Test5 } from "../../core/mod.ts";
import { Test7 } from "../../core/programs/test7.ts";
import { boot, bytes, int16, int32, outcome, text } from "../support/kernel.ts";

describe("format", () => {
  it("returns 0, and makes room for as many files as there are inodes beside the directory's", async () => {
    const { sys } = boot();
    expect(sys.format(3)).toBe(0);
    expect([await sys.open("a", "w"), await sys.open("b", "w")]).toEqual([3, 4]);
    expect(await outcome(sys, sys.open("c", "w"))).toBe("ENOSPC");
  });

  it("erases the files", async () => {
    const { sys } = boot();
    await sys.put("a", "x");
    sys.format(8);
    expect(sys.list()).toEqual([]);
  });

  it("returns -1 while a file is open, for a bad count, and for a member", async () => {
    const { sys, kernel } = boot({ blocks: 100 });
    for (const files of [0, -1, 1.5, 2137, 1000]) {
      expect(await outcome(sys, sys.format(files))).toBe("EINVAL");
    }
    const member = kernel.spawn({ role: "member" });
    expect(await outcome(member, member.format(8))).toBe("EPERM");
    await member.open("a", "w");
    expect(await outcome(sys, sys.format(8))).toBe("EBUSY");
    expect(sys.list()).toHaveLength(1);
  });
});

describe("open", () => {
  it("creates a missing file in w, w+ and a, and fails in r", async () => {
    const { sys } = boot();
    expect(await outcome(sys, sys.open("r", "r"))).toBe("ENOENT");
    for (const mode of ["w", "w+", "a"]) await sys.open(mode, mode);
    expect(sys.list().map(({ name }) => name)).toEqual(["w", "w+", "a"]);
  });

  it("gives the lowest free descriptor from 3 to 31, and then fails without creating or emptying", async () => {
    const { sys } = boot();
    await sys.put("kept", "bytes");
    for (let fd = 3; fd <= 31; fd++) expect(await sys.open("kept", "r")).toBe(fd);
    expect(await outcome(sys, sys.open("kept", "w"))).toBe("EMFILE");
    expect(await outcome(sys, sys.open("new", "w"))).toBe("EMFILE");
    expect(sys.list().map(({ name, length }) => [name, length])).toEqual([["kept", 5]]);
    sys.close(9);
    expect(await sys.open("kept", "r")).toBe(9);
  });

  it("starts at 0 in r, w and w+, and at the end in a", async () => {
    const { sys } = boot();
    await sys.put("f", "abc");
    const start = async (mode) => sys.seek(await sys.open("f", mode), 0, SEEK_CUR);
    expect(await start("r")).toBe(0);
    expect(await start("w+")).toBe(0);
    expect(await start("a")).toBe(3);
    expect(await start("w")).toBe(0);
  });

  it("keeps the bytes in w+ and empties the file in w", async () => {
    const { sys } = boot();
    await sys.put("f", "abc");
    expect(sys.fsize(await sys.open("f", "w+"))).toBe(3);
    expect(sys.fsize(await sys.open("f", "w"))).toBe(0);
  });

  it("refuses any other mode", async () => {
    const { sys } = boot();
    for (const mode of ["", "x", "r+", "W", "a+"]) {
      expect(await outcome(sys, sys.open("f", mode))).toBe("EINVAL");
    }
    expect(sys.list()).toEqual([]);
  });

  it("gives one thread an entry and a pointer for each open, all on one inode", async () => {
    const { sys } = boot();
    await sys.put("f", "abcdef");
    const [first, second] = [await sys.open("f", "r"), await sys.open("f", "r")];
    await sys.readBytes(first, 4);
    expect(text(await sys.readBytes(second, 2))).toBe("ab");
    expect(sys.tcb.ftEnt[first].inode).toBe(sys.tcb.ftEnt[second].inode);
    expect(sys.stat("f")).toMatchObject({ count: 2, flag: 1 });
  });
});

describe("read and write", () => {
  it("read fills the front of the buffer, moves the pointer, and returns 0 at the end", async () => {
    const { sys } = boot();
    await sys.put("f", bytes(5, 1));
    const fd = await sys.open("f", "r");
    const buffer = new Uint8Array(4).fill(9);
    expect([await sys.read(fd, buffer), await sys.read(fd, buffer), await sys.read(fd, buffer)]).toEqual([
      4,
      1,
      0,
    ]);
    expect([...buffer]).toEqual([5, 2, 3, 4]);
  });

  it("write overwrites, appends and moves the pointer", async () => {
    const { sys } = boot();
    await sys.put("f", "abcd");
    const fd = await sys.open("f", "w+");
    sys.seek(fd, 2, SEEK_SET);
    expect(sys.write(fd, "XYZ")).toBe(3);
    expect(sys.seek(fd, 0, SEEK_CUR)).toBe(5);
    expect(sys.fsize(fd)).toBe(5);
    expect(text(await readFile(sys, "f"))).toBe("abXYZ");
  });

  it("each needs its mode", async () => {
    const { sys } = boot();
    for (const mode of ["w", "a"]) {
      expect(await outcome(sys, sys.readBytes(await sys.open("f", mode), 1))).toBe("EBADF");
    }
    expect(await outcome(sys, sys.write(await sys.open("f", "r"), "x"))).toBe("EBADF");
  });
});

describe("seek", () => {
  it("counts from the start, the pointer or the end, and clamps to the file", async () => {
    const { sys } = boot();
    await sys.put("f", bytes(100));
    const fd = await sys.open("f", "r");
    const seeks = [[10, SEEK_SET], [5, SEEK_CUR], [-7, SEEK_CUR], [-1, SEEK_END], [1, SEEK_END], [
      -500,
      SEEK_CUR,
    ]];
    expect(seeks.map(([offset, whence]) => sys.seek(fd, offset, whence))).toEqual([10, 15, 8, 99, 100, 0]);
    for (const whence of [3, -1, 0.5]) expect(await outcome(sys, sys.seek(fd, 0, whence))).toBe("EINVAL");
  });
});

describe("close, delete and fsize", () => {
  it("every call on a descriptor that is not open returns -1", async () => {
    const { sys } = boot();
    expect(sys.close(await sys.open("f", "w+"))).toBe(0);
    for (const fd of [3, -1, 32, 99, 3.5, NaN]) {
      const calls = [
        sys.close(fd),
        sys.fsize(fd),
        sys.seek(fd, 0, 0),
        sys.write(fd, "x"),
        await sys.readBytes(fd, 1),
      ];
      expect(calls).toEqual([-1, -1, -1, -1, -1]);
      expect(sys.error.code).toBe("EBADF");
    }
  });

  it("delete frees every block, and fails while the file is open, naming who has it", async () => {
    const { sys, kernel } = boot();
    const empty = kernel.image.slice();
    await sys.put("f", bytes(20_000));
    const other = kernel.spawn({ name: "grace" });
    await other.open("f", "r");
    expect(await outcome(sys, sys.delete("f"))).toBe("EBUSY");
    expect(sys.error.message).toContain("grace");
    other.exit();
    expect(sys.delete("f")).toBe(0);
    expect(await outcome(sys, sys.delete("f"))).toBe("ENOENT");
    expect(kernel.image).toEqual(empty);
  });
});

describe("the disk", () => {
  it("has three numbers in its superblock and nothing else, which no user thread can read", async () => {
    const { sys, kernel } = boot();
    sys.format(48);
    expect([0, 4, 8].map((at) => int32(kernel.image, at))).toEqual([1000, 48, 4]);
    expect(kernel.image.subarray(12, 512)).toEqual(new Uint8Array(500));
    const member = kernel.spawn({ role: "member" });
    expect(await outcome(member, member.rawread(0, new Uint8Array(512)))).toBe("EPERM");
    expect(await outcome(member, member.rawwrite(9, new Uint8Array(512)))).toBe("EPERM");
  });

  it("has 32-byte inodes, with 11 direct pointers and an index block, and count and flag stored as 0", async () => {
    const { sys, kernel: { image } } = boot();
    sys.format(48);
    sys.write(await sys.open("f", "w"), bytes(6656));
    const inode = 512 + 32;
    expect(int32(image, inode)).toBe(6656);
    const shorts = Array.from({ length: 14 }, (_, i) => int16(image, inode + 4 + 2 * i));
    expect(shorts).toEqual([0, 0, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
    expect([0, 2, 4, 510].map((at) => int16(image, 15 * 512 + at))).toEqual([16, 17, -1, -1]);
  });

  it("keeps the directory in inode 0: the lengths, then 60 bytes for each name", async () => {
    const { sys, kernel: { image } } = boot();
    sys.format(4);
    await sys.put("é😀", "");
    expect(int32(image, 512)).toBe(256);
    expect(int16(image, 512 + 8)).toBe(999);
    const directory = image.subarray(999 * 512);
    expect([0, 4, 8, 12].map((at) => int32(directory, at))).toEqual([1, 3, 0, 0]);
    expect(text(directory.subarray(16, 18))).toBe("/\0");
    expect(text(directory.subarray(76, 83))).toBe("é😀\0");
  });

  it("holds everything that the next boot needs", async () => {
    const { sys, kernel } = boot();
    sys.write(await sys.open("never closed", "w"), bytes(9000));
    expect(await readFile(Kernel.boot({ image: kernel.image }).spawn(), "never closed")).toEqual(bytes(9000));
  });
});

describe("the descriptor table", () => {
  it("keeps 0, 1 and 2 null, and leads them to the terminal", async () => {
    const printed = [];
    const typed = ["abc"];
    const terminal = {
      write: (fd, bytes) => printed.push([fd, text(bytes)]),
      readLine: async () => await typed.shift(),
    };
    const sys = Kernel.boot().spawn({ terminal });
    expect(sys.write(1, "out")).toBe(3);
    expect(sys.cerr("err")).toBe(0);
    expect(printed).toEqual([[1, "out"], [2, "err"]]);
    const reads = [await sys.readBytes(0, 2), await sys.readBytes(0, 9), await sys.readBytes(0, 9)];
    expect(reads.map(text)).toEqual(["ab", "c\n", ""]);
    expect(sys.write(0, "x")).toBe(-1);
    expect(await sys.readBytes(1, 1)).toBe(-1);
    expect(sys.fsize(0)).toBe(-1);
    expect([sys.close(2), sys.write(2, "x"), await sys.open("f", "w")]).toEqual([0, -1, 3]);
    expect([sys.dup2(3, 1), sys.close(3)]).toEqual([1, 0]);
    expect(sys.tcb.ftEnt).toEqual(new Array(32).fill(null));
  });

  it("is copied to a child, which so shares its parent's entries and seek pointers", async () => {
    const { sys } = boot();
    await sys.put("f", "abcdef");
    const fd = await sys.open("f", "r");
    const tid = sys.exec((child) => child.readBytes(fd, 4));
    expect(sys.tcb.ftEnt[fd].count).toBe(2);
    expect(await sys.join()).toBe(tid);
    expect(sys.tcb.ftEnt[fd].count).toBe(1);
    expect(text(await sys.readBytes(fd, 9))).toBe("ef");
  });
});

describe("the course's programs", () => {
  async function printedBy(program, { sharing, sabotage }: any) {
    let printed = "";
    const sys = Kernel.boot({ sharing }).spawn({ terminal: { write: (_, bytes) => printed += text(bytes) } });
    sabotage?.(sys);
    await program(sys);
    return printed;
  }

  for (const sharing of ["unix", "exclusive"]) {
    it(`pass under ${sharing} sharing`, async () => {
      expect(await printedBy(Test5, { sharing })).toMatch(/\n19 of 19 passed\n$/);
      expect(await printedBy(Test7, { sharing })).toMatch(/\n7 of 7 passed\n$/);
    });
  }

  it("count real checks: Test5 notices a delete that does nothing", async () => {
    const printed = await printedBy(Test5, { sabotage: (sys) => sys.delete = () => 0 });
    expect(printed).toMatch(/16\. delete.*FAILED/);
    expect(printed).not.toContain("19 of 19");
  });
});
