// One mistake in a student's code harms a disk in many places. fsck names the mistake once, and saves the rest.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { concat, resized, setInt32 } from "../../core/base/bytes.ts";
import { check, renderLine, renderReport } from "../../core/fsck/mod.ts";
import { Kernel } from "../../core/mod.ts";
import { Checklist, counting } from "../../core/programs/checklist.ts";
import { runTest5 } from "../../core/programs/test5.ts";
import { FILES, filesOf, noise, TestDisk } from "../support/damage.ts";
import { differences, examine, isSame } from "../support/fsck_promises.ts";
import { StudentDisk } from "../support/student_disk.ts";

const SOUND = filesOf(new StudentDisk().test5().quit().image);
const OVERWRITTEN = "superblock-overwritten";
const hundreds = new Uint8Array(512).fill(100);

/** As the course's test of a cache writes: counting bytes, in blocks that it picks by number. */
function afterCacheTest(image) {
  for (const block of [0, 1, 2, 3, 100, 200, 300, 400]) image.set(counting(512), block * 512);
  return image;
}

describe("data over the superblock", () => {
  for (
    const [step, left] of [[3, counting(16)], [6, counting(48)], [10, counting(512)], [18, hundreds]] as any
  ) {
    for (const list of [{}, { shortLinks: true }, { linksBlocks: false }] as any) {
      it(`by pointers of 0 is seen after step ${step}, with ${JSON.stringify(list)}`, () => {
        const { report, kinds, image } = examine(new StudentDisk({ none: 0, ...list }).test5(step).image);
        expect(kinds).toEqual(list.shortLinks ? [OVERWRITTEN, "short-links"] : [OVERWRITTEN]);
        expect(report.findings[0].guess).toMatch(/^Pointers start as 0/);
        expect(report.test5.step).toBe(step);
        expect(report.layout.totalInodes).toBe(48);
        expect(differences(filesOf(image), { "lost-1": left })).toEqual([]);
      });
    }
  }

  it("by a list that starts at block 0 is seen, and the data that covers the inodes is saved", () => {
    const { report, kinds, image } = examine(new StudentDisk({ head: 0 }).write("a", 0, noise(4096)).image);
    expect(kinds).toEqual([OVERWRITTEN]);
    expect(report.findings[0].blocks).toEqual([0, 1, 2, 3]);
    expect(report.findings[0].guess).toMatch(/^The free list handed out block 0/);
    const saved = filesOf(image);
    expect(isSame(saved["lost-1"], noise(512))).toBe(true);
    expect(isSame(saved["lost-2"].subarray(512), noise(4096).subarray(1024))).toBe(true);
  });

  for (const zeroAt of [40, 45]) {
    it(`by a list that hands out block 0 in the place of ${zeroAt} loses no file`, () => {
      const { report, kinds, image } = examine(new StudentDisk({ zeroAt }).test5().saveDirectory().image);
      expect(kinds).toEqual([OVERWRITTEN]);
      expect(report.findings[0].guess).toMatch(/^The free list handed out block 0/);
      expect(differences(filesOf(image), SOUND)).toEqual([]);
    });
  }

  it("is seen behind fields that were saved again", () => {
    const { report, kinds } = examine(new StudentDisk({ none: 0 }).test5().saveSuperBlock().image);
    expect(kinds).toEqual([OVERWRITTEN]);
    expect(report.findings[0].message).toMatch(/Test6's bytes of 100, behind fields/);
  });

  it("behind fields that were saved again is given back to its file", () => {
    const { image } = examine(new StudentDisk({ zeroAt: 4 }).test5(6).quit().image);
    expect(isSame(filesOf(image).css430.subarray(12), counting(36, 12))).toBe(true);
  });

  it("that is one file's index is laid to the free list, and loses no file", () => {
    const disk = new StudentDisk({ zeroAt: 44 }).test5().saveDirectory();
    disk.image.set([0, 44, 0, 45]);
    disk.image.fill(255, 4, 512);
    for (const block of [44, 45]) disk.image.set(counting(512), block * 512);
    const { report, kinds } = examine(disk.image);
    expect(kinds).toEqual([OVERWRITTEN]);
    expect(report.findings[0].message).toMatch(/entries of an index block.*indirect pointer of inode 3/);
    expect(report.findings[0].guess).toMatch(/^The free list handed out block 0/);
  });

  it("is one finding even if a new superblock has replaced it, and its files are listed as lost", () => {
    const disk = new StudentDisk({ none: 0 }).test5(8).saveDirectory();
    disk.image.fill(0, 0, 512);
    const { report, kinds, losses } = examine(disk.saveSuperBlock().image);
    expect(kinds).toEqual(["missing-blocks"]);
    expect(report.findings[0].guess).toMatch(/^Pointers start as 0/);
    expect(losses).toContain("The contents of inode 1, whose pointers are 0.");
  });

  it("is seen from a list that runs downwards", () => {
    const { image } = new StudentDisk({ descends: true });
    image.set(noise(2048));
    expect(examine(image).kinds).toEqual([OVERWRITTEN]);
  });

  it("is seen when the directory's last zeros are all that is left", () => {
    expect(examine(new StudentDisk({ none: 0 }).test5().saveDirectory().image).kinds).toEqual([OVERWRITTEN]);
  });

  const CONTENTS = {
    "a link of the free list, 22": (
      disk,
    ) => [disk.write(0, new Uint8Array(512)), setInt32(disk.image, 0, 22)],
    "the entries of an index block": (disk) => disk.write(0, Uint8Array.of(0, 30, 0, 31)),
    "the start of the directory": (disk) => disk.write(0, disk.read(994).slice()),
    "data that starts with 68 65 6c 6c": (disk) => disk.write(0, new TextEncoder().encode("hello")),
  };
  for (const [contents, overwrite] of Object.entries(CONTENTS)) {
    it(`that is ${contents} is named, and the files keep their names and bytes`, () => {
      const disk = new TestDisk();
      overwrite(disk);
      const { report, kinds, image } = examine(disk.image);
      expect(kinds).toEqual([OVERWRITTEN]);
      expect(report.findings[0].message).toContain(`Block 0 holds ${contents}.`);
      expect(differences(filesOf(image), FILES).filter((name) => name in FILES)).toEqual([]);
    });
  }

  it("is seen from the free list alone, and from the inodes alone", () => {
    const [links, inodes] = [new StudentDisk().image, new StudentDisk({ linksBlocks: false }).image];
    links.set(noise(2048));
    inodes.set(noise(1024));
    expect([links, inodes].map((image) => examine(image).kinds)).toEqual([[OVERWRITTEN], [OVERWRITTEN]]);
  });

  it("by a cache test is not laid to Test5", () => {
    const { report, kinds } = examine(afterCacheTest(new StudentDisk().image));
    expect(kinds).toEqual([OVERWRITTEN]);
    expect(report.findings[0].guess).toMatch(/blocks 200, 300, 400, so rawwrite or a cache test/);
    expect(report.test5).toBeUndefined();
  });

  const OTHER_FILES = {
    "a cache test on a disk that was never formatted": afterCacheTest(new Uint8Array(512_000)),
    "nothing but counting bytes": counting(512_000),
    "nothing but the letter d": new Uint8Array(512_000).fill(100),
    "a table of bytes in a file of another size": counting(4096).fill(0, 256),
    "a program with a table of bytes": resized(concat([noise(5120), counting(256), noise(9000)]), 512_000),
    "16 MiB of noise": noise(32_767 * 512),
    "16 MiB of text": noise(32_767 * 512).map((byte) => 32 + byte % 95),
  };
  for (const [name, image] of Object.entries(OTHER_FILES)) {
    it(`is not what ${name} is`, () => expect(check(image).verdict).toBe("foreign"));
  }
});

describe("a write that never takes an index block", () => {
  it("is one finding, and repair keeps every file's length", () => {
    const { report, kinds, image, losses } = examine(
      new StudentDisk({ takesIndex: false }).test5().quit().image,
    );
    expect(kinds).toEqual(["missing-index"]);
    expect(report.findings[0].message).toMatch(
      /^Large files never got an index block.* end is in blocks 31-32/,
    );
    expect(report.findings[0].guess).not.toMatch(/delete/);
    // Step 15 took new blocks for its 24 bytes, which therefore are not in the tail.
    expect(differences(filesOf(image), SOUND)).toEqual(["bothell"]);
    expect(filesOf(image).bothell.length).toBe(6688);
    expect(losses).toEqual(["The bytes in blocks 19-20, which no file points at."]);
  });

  for (const step of [10, 13, 15]) {
    it(`is seen in the one large file of step ${step}`, () => {
      const { kinds, image } = examine(new StudentDisk({ takesIndex: false }).test5(step).quit().image);
      expect(kinds).toEqual(["missing-index"]);
      expect(isSame(filesOf(image).bothell.subarray(0, 6656), counting(6656))).toBe(true);
    });
  }

  it("is still one finding if blocks are not wiped when they are taken", () => {
    const { kinds, losses } = examine(
      new StudentDisk({ takesIndex: false, wipes: false }).test5().quit().image,
    );
    expect(kinds).toEqual(["missing-index"]);
    expect(losses).toEqual(["The bytes in blocks 19-20, which no file points at."]);
  });

  for (const shortLinks of [false, true]) {
    it(`or never writes it, and leaves a link of ${shortLinks ? 16 : 32} bits there, loses no file`, () => {
      const disk = new StudentDisk({ writesIndex: false, wipes: false, shortLinks });
      const { kinds, image } = examine(disk.test5().quit().image);
      expect(kinds).toEqual([...shortLinks ? ["short-links"] : [], "missing-index"]);
      expect(differences(filesOf(image), SOUND)).toEqual([]);
    });
  }

  it("is not called a harmless leak when the tail lies elsewhere", () => {
    const disk = new StudentDisk({ takesIndex: false }).write("a", 0, noise(5632)).write("b", 0, noise(9));
    const [leak] = check(disk.write("a", 5632, noise(600)).quit().image).findings;
    expect(leak).toMatchObject({ kind: "leaked-blocks", cost: expect.stringMatching(/may hold the ends/) });
    expect(leak.guess).toMatch(/index block/);
  });
});

describe("a format that leaves the inodes", () => {
  const used = () => new StudentDisk().test5().quit();
  const DISKS = {
    "and stops": [() => used().format({ clearsInodes: false }), 0],
    "and saves a new directory": [() => used().format({ clearsInodes: false }).quit(), 0],
    "and writes only the links": [() => used().format({ clearsInodes: false, erases: false }), 30],
    "of a disk without files": [() => new StudentDisk().quit().format({ clearsInodes: false }), 0],
  };
  for (const [name, [made, count]] of Object.entries<any>(DISKS)) {
    it(`${name} is one finding`, () => {
      const { report, kinds } = examine(made().image);
      expect(kinds).toEqual(["reformatted-over-files"]);
      expect(report.files.length).toBe(count);
      expect(report.findings[0].cost).toMatch(count > 0 ? /^A link has replaced/ : /^None of their data/);
      expect(report.test5).toBeUndefined();
    });
  }

  for (const list of [{}, { descends: true }]) {
    it(`is seen beside the files of a new run, with ${JSON.stringify(list)}`, () => {
      const disk = used();
      Object.assign(disk.mistakes, list);
      const { report, kinds, image } = examine(disk.format({ clearsInodes: false }).test5(8).quit().image);
      expect([kinds, report.test5.step]).toEqual([["reformatted-over-files"], 8]);
      expect(Object.keys(filesOf(image))).toEqual(["css430"]);
    });
  }

  for (const list of [{}, { descends: true }]) {
    for (const length of [0, 6656]) {
      it(`is seen from one inode of length ${length} deep in the list, with ${JSON.stringify(list)}`, () => {
        const disk = new StudentDisk(list).test5().quit();
        const old = disk.image.slice(1024, 1024 + 32);
        setInt32(old, 0, length);
        disk.format().quit().image.set(old, 1024);
        const { report, kinds } = examine(disk.image);
        expect(kinds).toEqual(["reformatted-over-files"]);
        expect(report.findings[0].guess).toMatch(/^format\(\)/);
        expect(report.findings[0].guess).not.toMatch(/delete/);
      });
    }
  }

  it("is seen from the only file that the disk had, which may also have been deleted", () => {
    const { image } = new StudentDisk().write("a", 0, noise(2000)).format({ clearsInodes: false });
    expect(examine(image).report.findings).toMatchObject([{
      guess: expect.stringMatching(/^format.*delete/),
    }]);
  });

  it("is not what a deleted file is whose blocks went back to the head of the list in order", () => {
    const disk = new StudentDisk().quit().write("a", 0, noise(2000));
    const old = disk.image.slice(512 + 32, 512 + 64);
    disk.format().quit().image.set(old, 512 + 32);
    expect(examine(disk.image).kinds).toEqual(["stale-inode"]);
  });

  it("hides no other mistake", () => {
    const { kinds } = examine(used().format({ clearsInodes: false }).test5(8).image);
    expect(kinds).toEqual(["reformatted-over-files", "stale-superblock"]);
  });

  it("is not what files are that hold copies of free blocks", () => {
    const link = (block) => resized(Uint8Array.of(0, 0, 0, block + 1), 512);
    expect(examine(new TestDisk({ files: { a: link(4), b: link(5) } }).image).kinds).toEqual([]);
  });

  it("is not what a directory of the wrong size is, whose finding does not contradict itself", () => {
    const disk = new TestDisk();
    disk.editDirectory((data) => data.subarray(0, 2048));
    expect(check(disk.image).findings.map(({ message }) => message)).toEqual([
      "The directory has the wrong size. It has 2,048 bytes. The disk has 48 inodes, which take 3,072.",
    ]);
  });
});

describe("a toDisk that does not read its block first", () => {
  const wiping = (mistakes = {}) => new StudentDisk({ readsFirst: false, ...mistakes });
  const DISKS = {
    "after Test5": () => wiping().test5().quit(),
    "with one small file, in the block that may be the gap": () => wiping().test5(3).quit(),
    "with inode 0 wiped": () => wiping().quit().test5().saveSuperBlock(),
    "with a wiped inode that was read back and written through": () => {
      const disk = wiping().test5(17);
      disk.inodes[3].pointers.fill(0);
      return disk.write("uwb1", 0, hundreds);
    },
  };
  for (const [name, made] of Object.entries(DISKS)) {
    it(`is one finding ${name}`, () => {
      const { report, kinds, losses } = examine(made().image);
      expect(kinds).toEqual(["inodes-wiped"]);
      expect(report.findings[0].guess).toMatch(/^toDisk\(\) writes a fresh block/);
      expect(losses).not.toEqual([]);
    });
  }

  it("hides no other mistake", () => {
    expect(examine(wiping({ shortLinks: true }).test5().quit().image).kinds)
      .toEqual(["inodes-wiped", "short-links"]);
  });

  it("is not what a sound disk is whose unused inodes are zeros", () => {
    const disk = new TestDisk({ files: {} });
    for (let n = 1; n <= 32; n++) disk.fs.put(`f${n}`, noise(9));
    for (let n = 1; n < 48; n++) {
      if (n % 16 === 0) continue;
      if (n < 32) disk.fs.delete(`f${n}`);
      disk.image.fill(0, 512 + 32 * n, 512 + 32 * (n + 1));
    }
    expect(examine(disk.image).kinds).toEqual([]);
  });
});

describe("data that is neither in a file nor leaked", () => {
  for (const [where, head] of Object.entries({ "the gap": 5, "the block where the list breaks": 4 })) {
    it(`is listed as lost when repair reuses ${where}`, () => {
      const disk = new StudentDisk({ head });
      disk.image.set(noise(16), 4 * 512);
      expect(examine(disk.image).losses).toEqual(["The bytes in block 4, which no file points at."]);
    });
  }

  it("is no loss in a gap that repair leaves alone", () => {
    const disk = new StudentDisk({ head: 5 }).quit();
    disk.image.set(noise(16), 4 * 512);
    expect(examine(disk.image)).toMatchObject({ kinds: [], losses: [] });
  });
});

describe("an image that is cut short", () => {
  const DISKS = {
    "the directory at the end": new TestDisk(),
    "a directory with an index, on a larger disk": new TestDisk({ blocks: 1200, inodes: 128 }),
    "the directory behind the files": new StudentDisk().test5().quit(),
    "the directory before the files": new StudentDisk().quit().test5().quit(),
    "a list that runs downwards": new StudentDisk({ descends: true }).test5().quit(),
  };
  for (const [name, { image }] of Object.entries(DISKS)) {
    it(`is one finding wherever the cut is, with ${name}`, () => {
      const { files, layout: { directory, totalBlocks } } = check(image);
      const indexes = [directory, ...files.slice(0, 3)].map((file) => file.indirect);
      const blocks = [2, 3, 4, 8, 296, 481, 777, 1000, totalBlocks - 1, ...directory.blocks, ...indexes];
      const cuts = blocks.flatMap((block) => [0, 1, 3, 23, 194].map((bytes) => block * 512 + bytes));
      const wrong = [...totalBlocks === 1000 ? [12, 515, 535] : [], ...cuts]
        .filter((size) => size > 0 && size < image.length)
        .map((size) => [size, check(image.subarray(0, size)).findings.map(({ kind }) => kind).join()])
        .filter(([, kinds]) => kinds !== "image-short");
      expect(wrong).toEqual([]);
    });
  }

  it("tells of the names and the inodes that it has lost", () => {
    const cutAt = (size) => examine(new TestDisk().image.slice(0, size));
    expect(cutAt(30 * 512).report.findings[0].cost).toMatch(/the directory.* 3 files without a name/);
    for (const size of [12, 530, 30 * 512]) expect(cutAt(size).losses.join()).toMatch(/names and inodes/);
  });

  it("does not take half a name for a name", () => {
    const { report, image } = examine(new TestDisk().image.slice(0, 994 * 512 + 4 * 48 + 2 * 60 + 3));
    expect(report.files.slice(0, 2).map(({ name }) => name)).toEqual(["notes", null]);
    expect(isSame(filesOf(image)["lost-2"], FILES.large)).toBe(true);
  });

  it("does not say that Test5 stopped where its traces do", () => {
    expect(check(new StudentDisk().test5().quit().image.slice(0, 20 * 512)).test5).toBeUndefined();
  });

  it("hides no mistake that the cut does not explain", () => {
    expect(examine(new StudentDisk().test5().image.slice(0, 600 * 512)).kinds)
      .toEqual(["image-short", "stale-superblock", "no-directory"]);
  });
});

describe("how far Test5 got", () => {
  it("is the last step that wrote, after every step of our own run", async () => {
    const kernel = Kernel.boot();
    const steps = [];
    const ended = () => steps.push(check(kernel.image).test5?.step ?? 0);
    await runTest5(new Checklist(kernel.spawn(), { began() {}, compared() {}, ended }));
    expect(steps).toEqual([0, 2, 3, 3, 3, 6, 6, 8, 9, 10, 10, 10, 13, 13, 15, 16, 17, 18, 18]);
  });

  it("is seen without a directory", () => {
    const steps = [3, 6, 8, 10, 13, 15, 17, 18];
    expect(steps.map((step) => check(new StudentDisk().test5(step).image).test5?.step)).toEqual(steps);
  });

  it("is not read into other files", () => {
    for (
      const files of [{ css430: noise(48) }, { table: counting(6656) }, { uwb0: counting(26, 97) }, {
        css430: noise(0),
        b: noise(1),
      }]
    ) {
      expect(check(new TestDisk({ files }).image).test5).toBeUndefined();
    }
  });

  it("is in the report of a file, with the file's age and when Java saves it", () => {
    const report = check(new StudentDisk().test5(6).quit().image);
    const at = new Date(2031, 0, 31, 9, 5);
    const saved = { at, now: new Date(at.getTime() + 50 * 3600_000) };
    expect(renderReport(report, { saved }).replaceAll("\n", " ")).toMatch(
      /saved 2 days ago, at 2031-01-31 09:05\..*hangs or throws.*reached step 6 .*Step 8 has left no.*chapter 6/,
    );
    expect(renderLine(report, { saved })).toBe("clean; 1 file; Test5 step 6; saved 2 days ago");
  });
});
