// Each kind of damage, each dialect and each harmless difference, on disks made here.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { concat, getInt32, setInt32 } from "../../core/base/bytes.ts";
import { check, MAX_IMAGE_SIZE, renderReport, repair } from "../../core/fsck/mod.ts";
import { FILES, filesOf, noise, TestDisk, utf16 } from "../support/damage.ts";
import { differences, examine } from "../support/fsck_promises.ts";

const { notes, large } = FILES;
const zeros = (length) => new Uint8Array(length);

/** `damage` changes a disk in place, or returns another image. */
function damaged(damage, options?) {
  const disk = new TestDisk(options);
  const image = damage(disk);
  return examine(image instanceof Uint8Array ? image : disk.image);
}

/** FILES with some of them changed, and those that are null taken out. */
function filesWith(changes) {
  return Object.fromEntries(Object.entries({ ...FILES, ...changes }).filter(([, data]) => data));
}

describe("a sound disk", () => {
  for (const [blocks, inodes] of [[3, 1], [1000, 17], [1000, 48], [1000, 2136], [32_767, 64]]) {
    it(`of ${blocks} blocks and ${inodes} inodes is clean, and repair leaves it alone`, () => {
      const { kinds, changes } = damaged(() => {}, { blocks, inodes, files: inodes > 1 ? FILES : {} });
      expect(kinds).toEqual([]);
      expect(changes).toEqual([]);
    });
  }

  it("has its files and layout in the report", () => {
    const { files, layout } = check(new TestDisk().image);
    expect(files[0]).toEqual({ inode: 1, name: "notes", size: 700, blocks: [4, 5], indirect: -1 });
    expect(files[1]).toMatchObject({ size: 7000, indirect: 17 });
    expect(layout).toMatchObject({
      totalBlocks: 1000,
      totalInodes: 48,
      unused: [],
      directory: { size: 3072 },
    });
  });

  it("keeps the order of its free list through repair", () => {
    expect(damaged(({ fs }) => ["notes", "café"].forEach((name) => fs.delete(name))).changes).toEqual([]);
  });

  it("is clean when it is full", () => {
    expect(damaged(() => {}, { blocks: 28 }).kinds).toEqual([]);
  });
});

describe("a harmless difference", () => {
  const HARMLESS = {
    "a list that ends in -1": (disk) => disk.setLink(993, -1),
    "a list that ends in 0": (disk) => disk.setLink(993, 0),
    "0 in unused index entries": (disk) => disk.write(17, zeros(506), 6),
    "any count and flag": (disk) => disk.write(1, noise(4), 32 + 4),
    "a stale length in an unused inode": (disk) => disk.editInode(9, (inode) => inode.length = 6656),
    "inodes that are all zeros": (disk) => disk.write(3, zeros(512)),
    "old bytes in a free block": (disk) => disk.write(30, noise(508), 4),
    "an old name behind a shorter one": (disk) => disk.setEntry(1, { name: "notes-of-old", length: 5 }),
    "a name that is not in NFC": (disk) => disk.setEntry(4, { name: "café".normalize("NFD") }),
  };
  for (const [name, change] of Object.entries(HARMLESS)) {
    it(`${name} is clean, and repair makes it canonical`, () => {
      const { report, image, changes, losses } = damaged(change);
      expect(report.verdict).toBe("clean");
      expect(report.writable).toBe(true);
      expect(losses).toEqual([]);
      expect(changes).not.toEqual([]);
      expect(differences(filesOf(image), FILES)).toEqual([]);
      expect(getInt32(image, 993 * 512)).toBe(1000);
    });
  }

  it("a gap block after the inodes is clean, and unused", () => {
    const { report, changes } = damaged((disk) => disk.setField(2, 5), { files: {} });
    expect(report.verdict).toBe("clean");
    expect(report.layout.unused).toEqual([4]);
    expect(changes).toEqual([]);
  });

  it("no directory on a disk without files is clean", () => {
    expect(damaged((disk) => disk.dropDirectory(), { files: {} }).kinds).toEqual([]);
  });
});

describe("damage", () => {
  const pointer = (iNumber, n) => (value) => (disk) =>
    disk.editInode(iNumber, (inode) => inode.direct[n] = value);
  const length = (iNumber, value) => (disk) => disk.editInode(iNumber, (inode) => inode.length = value);
  const indirect = (value) => (disk) => disk.editInode(2, (inode) => inode.indirect = value);
  const name = (name, length?) => (disk) => disk.setEntry(1, { name, length });
  const renamed = { notes: null, "lost-1": notes };
  const holed = { notes: concat([zeros(512), notes.subarray(512)]) };

  // What is done to the disk, the findings that it gives, and how the files differ after repair.
  const CASES = {
    "a leak": [(disk) => disk.setField(2, 25), ["leaked-blocks"]],
    "blocks that were never linked": [(disk) => disk.image.fill(0, 22 * 512, 994 * 512), ["leaked-blocks"]],
    "a list that ends too soon": [(disk) => disk.setLink(40, 0), ["leaked-blocks"]],
    "a superblock as format left it": [(disk) => disk.setField(2, 4), ["stale-superblock"]],
    "a head out of range": [(disk) => disk.setField(2, 5000), ["free-list-broken"]],
    "a link out of range": [(disk) => disk.setLink(40, -7), ["free-list-broken"]],
    "a link into the inodes": [(disk) => disk.setLink(40, 2), ["free-list-broken"]],
    "a circular list": [(disk) => disk.setLink(40, 30), ["free-list-cycle"]],
    "a link into a file": [(disk) => disk.setLink(40, 6), ["free-list-in-file"]],
    "a file's block on the list": [
      (disk) => [disk.setLink(21, 22), disk.setField(2, 21)],
      ["free-and-used"],
      { "café": concat([Uint8Array.of(0, 0, 0, 22), FILES["café"].subarray(4)]) },
    ],
    "a wrong number of blocks": [(disk) => disk.setField(0, 500), ["bad-superblock"]],
    "a negative number of blocks": [(disk) => disk.setField(0, -1), ["bad-superblock"]],
    "no inodes": [(disk) => disk.setField(1, 0), ["bad-superblock"]],
    "a blank superblock": [(disk) => disk.write(0, zeros(512)), ["bad-superblock"]],
    "data in block 0": [(disk) => disk.write(0, noise(512)), ["superblock-overwritten"], {
      "lost-5": noise(512),
    }],
    "fields of 16 bits": [(disk) => disk.write(0, Uint8Array.of(3, 232, 0, 48, 0, 22, 0, 0, 0, 0, 0, 0)), [
      "bad-superblock",
    ]],
    "a fourth field": [(disk) => disk.setField(3, 972), ["superblock-extra"]],
    "too many inodes": [(disk) => disk.setField(1, 64), ["inodes-overlap-data"]],
    "far too many inodes": [(disk) => disk.setField(1, 1072), ["inodes-overlap-data"]],
    "too few inodes": [(disk) => disk.setField(1, 16), ["inode-count"]],
    "bytes behind the disk": [(disk) => concat([disk.image, noise(700)]), ["image-long"]],
    "an image without its last blocks": [(disk) => disk.image.slice(0, 996 * 512 + 9), ["image-short"]],
    "random unused inodes": [(disk) => disk.write(2, noise(512)), ["garbage-inodes"]],
    "a file's inode overwritten": [
      (disk) => disk.write(1, noise(32), 32),
      ["leaked-blocks", "garbage-inodes"],
      { notes: zeros(0) },
    ],
    "a pointer out of range": [pointer(1, 0)(1000), ["bad-pointer"], holed],
    "a pointer into the inodes": [pointer(1, 0)(2), ["bad-pointer"], holed],
    "a hole": [pointer(1, 0)(-1), ["missing-blocks"], holed],
    "an index entry out of range": [
      (disk) => disk.setIndexEntry(17, { n: 1, value: -9 }),
      ["leaked-blocks", "bad-pointer"],
      { large: large.slice().fill(0, 12 * 512, 13 * 512) },
    ],
    "an indirect pointer out of range": [indirect(3000), ["bad-pointer"]],
    "an indirect pointer of 0": [indirect(0), ["missing-index"]],
    "an index block that was never written": [(disk) => disk.write(17, zeros(512)), ["missing-index"]],
    "neither index block nor pointer": [
      (disk) => [indirect(-1)(disk), disk.write(17, zeros(512))],
      ["missing-index"],
    ],
    "a lost index and too many blocks to guess from": [
      (disk) => [indirect(0)(disk), disk.write(17, zeros(512)), disk.editInode(4, (inode) => inode.clear())],
      ["leaked-blocks", "missing-index"],
      { large: large.subarray(0, 5632), "café": zeros(0) },
    ],
    "an index block that was not cleared": [(disk) => disk.write(17, noise(506), 6), ["bad-index"]],
    "an index block full of data": [(disk) => disk.write(17, noise(512)), ["bad-index"]],
    "a length beyond the blocks": [length(1, 5000), ["missing-blocks"], {
      notes: concat([notes, zeros(324)]),
    }],
    "a negative length": [length(1, -1), ["bad-length"], { notes: concat([notes, zeros(324)]) }],
    "blocks beyond the length": [
      length(1, 512),
      ["extra-blocks"],
      { notes: notes.subarray(0, 512), "lost-5": concat([notes.subarray(512), zeros(324)]) },
    ],
    "a stale pointer beyond the length": [pointer(1, 2)(6), ["extra-blocks"]],
    "a block in two files": [
      pointer(1, 0)(6),
      ["shared-blocks"],
      { notes: concat([large.subarray(0, 512), notes.subarray(512)]) },
    ],
    "an inode that delete did not clear": [
      (disk) => {
        const inodes = disk.read(1).slice();
        disk.fs.delete("large");
        disk.write(1, inodes);
      },
      ["stale-inode"],
      { large: null },
    ],
    "an orphan": [name(""), ["orphans"], renamed],
    "an orphan whose new name is taken": [
      (disk) => [disk.fs.rename("large", "lost-1"), name("")(disk)],
      ["orphans"],
      { notes: null, large: null, "lost-1": large, "lost-1-2": notes },
    ],
    "no directory": [
      (disk) => disk.dropDirectory(),
      ["no-directory"],
      { ...renamed, large: null, empty: null, "café": null, "lost-2": large, "lost-4": FILES["café"] },
    ],
    "a name with a slash": [name("a/b"), ["bad-name"], renamed],
    "a name with an escape sequence": [name("\x1b[2J"), ["bad-name"], renamed],
    "a name that is no UTF-8": [name(Uint8Array.of(0x61, 0xff)), ["bad-name"], renamed],
    "a name of 31 characters": [name("n".repeat(31)), ["bad-name", "orphans"], renamed],
    "a name's length in bytes": [(disk) => disk.setEntry(4, { name: "café", length: 5 }), ["name-length"]],
    "a random entry": [(disk) => disk.setEntry(9, { name: noise(60), length: 77_777 }), ["bad-name"]],
    "a repeated name": [
      (disk) => disk.setEntry(2, { name: "notes" }),
      ["duplicate-name"],
      { large: null, "lost-2": large },
    ],
    "no root entry": [(disk) => disk.setEntry(0, { name: "" }), ["bad-root"]],
    "a directory written twice": [(disk) => disk.editDirectory((data) => concat([data, data])), [
      "directory-size",
    ]],
    "a directory for 64 inodes": [
      (disk) =>
        disk.editDirectory((data) =>
          concat([data.subarray(0, 192), zeros(64), data.subarray(192), zeros(960)])
        ),
      ["directory-size"],
    ],
    "a directory whose length was not saved": [length(0, 0), ["extra-blocks"]],
    "names 4 bytes apart": [
      (disk) => disk.layNames({ step: () => 4 }),
      ["names-overwritten"],
      {
        ...renamed,
        large: null,
        empty: null,
        "café": null,
        "lost-2": large,
        "lost-3": zeros(0),
        "lost-4": FILES["café"],
      },
    ],
  };
  for (const [what, [damage, expected, changed = {}]] of Object.entries<any>(CASES)) {
    it(`${what} gives ${expected.join(" and ")}, and repair saves what is there`, () => {
      const { report, kinds, image } = damaged(damage);
      expect(kinds).toEqual(expected);
      expect(report.writable).toBe(expected.join() === "leaked-blocks");
      expect(differences(filesOf(image), filesWith(changed))).toEqual([]);
      expect(image.length).toBe(512_000);
    });
  }

  it("a finding shows its evidence, its cost and its guess", () => {
    const text = renderReport(damaged((disk) => disk.setField(2, 4)).report).replaceAll(/\s+/g, " ");
    expect(text).toContain(
      'starts at block 4, which inode 1 ("notes") uses. The list is whole from block 22.',
    );
    expect(text).toMatch(/Cost: .*972 free blocks.* Guess: The superblock was not saved/);
  });

  it("an image cut in the middle of a file keeps the bytes before the cut", () => {
    const { kinds, image, losses } = damaged((disk) => disk.image.slice(0, 8 * 512));
    expect(kinds).toEqual(["image-short"]);
    expect(differences(filesOf(image), { "lost-1": notes, "lost-2": large.subarray(0, 1024) })).toEqual([]);
    expect(losses.join()).toMatch(/the last 5,976 of inode 2/);
  });

  it("a large directory that has lost its index gets its names back", () => {
    const files = Object.fromEntries(Array.from({ length: 120 }, (_, n) => [`file${n}`, noise(n % 2, n)]));
    const { kinds, image } = damaged((disk) => disk.editInode(0, (inode) => inode.indirect = 0), {
      inodes: 128,
      files,
    });
    expect(kinds).toEqual(["missing-index"]);
    expect(differences(filesOf(image), files)).toEqual([]);
  });

  it("random inodes on the largest disk make no file", () => {
    const { report } = damaged((disk) => disk.image.set(noise(2000 * 32), 1024), {
      blocks: 32_767,
      inodes: 2048,
    });
    expect(report.files.map((file) => file.name)).toEqual(Object.keys(FILES));
  });
});

describe("a dialect", () => {
  const packed = { step: (bytes) => bytes.length };
  const interleave = (data) =>
    concat(
      Array.from(
        { length: 48 },
        (_, n) => [data.subarray(4 * n, 4 * n + 4), data.subarray(192 + 60 * n, 252 + 60 * n)],
      )
        .flat(),
    );
  const DIALECTS = {
    "16-bit links": [(disk) => disk.shortenLinks(), ["short-links"]],
    "packed names": [(disk) => disk.layNames({ ...packed, padded: false }), ["packed-names"]],
    "UTF-16 names": [(disk) => disk.layNames({ encode: utf16 }), ["utf16-names"]],
    "a count of inode blocks": [(disk) => disk.countInodeBlocks(), ["counts-inode-blocks"]],
    "all four at once": [
      (
        disk,
      ) => [
        disk.layNames({ ...packed, encode: utf16, padded: false }),
        disk.shortenLinks(),
        disk.countInodeBlocks(),
      ],
      ["counts-inode-blocks", "short-links", "utf16-names", "packed-names"],
    ],
  };
  const WITH_NAMES = {
    "packed names in a directory of full size": [(disk) => disk.layNames(packed), ["packed-names"]],
    "little-endian UTF-16": [
      (disk) => disk.layNames({ encode: (name) => utf16(name, { littleEndian: true }) }),
      ["utf16-names"],
    ],
    "names 30 bytes apart": [(disk) => disk.layNames({ step: () => 30 }), ["narrow-names"]],
    "each name behind its length": [(disk) => disk.editDirectory(interleave), ["interleaved-names"]],
    "16-bit links and a stale superblock": [
      (disk) => [disk.shortenLinks(), disk.setField(2, 4)],
      ["short-links", "stale-superblock"],
    ],
  };
  const recognises = ([convert, expected]: any[], options) => () => {
    const { report, kinds, image, losses } = damaged(convert, options);
    expect(kinds).toEqual(expected);
    expect(report.writable).toBe(false);
    expect(losses).toEqual([]);
    expect(report.layout.totalInodes).toBe(options.inodes);
    expect(differences(filesOf(image), options.files)).toEqual([]);
  };
  for (const [name, dialect] of Object.entries(DIALECTS)) {
    for (const inodes of [16, 48, 50, 512]) {
      it(
        `${name} is read and converted, with ${inodes} inodes`,
        recognises(dialect, { inodes, files: FILES }),
      );
      it(`${name} is seen on an empty disk of ${inodes} inodes`, recognises(dialect, { inodes, files: {} }));
    }
  }
  for (const [name, dialect] of Object.entries(WITH_NAMES)) {
    it(`${name} is read and converted`, recognises(dialect, { inodes: 48, files: FILES }));
  }

  it("a count of inode blocks is seen without a directory", () => {
    const convert = (disk) => [disk.dropDirectory(), disk.countInodeBlocks()];
    recognises([convert, ["counts-inode-blocks"]], { inodes: 64, files: {} })();
  });

  it("a disk that really has 4 inodes is not taken for a count of blocks", () => {
    expect(damaged((disk) => disk.setField(2, 5), { inodes: 4, files: {} }).kinds).toEqual(["leaked-blocks"]);
  });
});

describe("repair of a full disk", () => {
  /** A disk without a directory, and with files in every block. */
  function crammed({ blocks, inodes, lastInode }) {
    const disk = new TestDisk({ blocks, inodes, files: {} });
    disk.dropDirectory();
    const { contents, inodes: table, superBlock } = disk.fs;
    const files = {};
    for (let n = lastInode; superBlock.freeBlocks > 0; n--) {
      const free = superBlock.freeBlocks;
      files[`lost-${n}`] = noise(512 * (free > 12 ? Math.min(free - 1, 267) : Math.min(free, 11)), n);
      contents.write(table[n], 0, files[`lost-${n}`]);
    }
    return { files, ...examine(disk.image) };
  }

  it("gives up spare inodes to make room for the directory", () => {
    const { files, image } = crammed({ blocks: 1000, inodes: 64, lastInode: 4 });
    expect(image.length).toBe(512_000);
    expect(differences(filesOf(image), files)).toEqual([]);
  });

  it("frees the block that was the gap before it gave up those inodes", () => {
    const image = zeros(4 * 512);
    [4, 17, 5].forEach((field, n) => setInt32(image, 4 * n, field));
    expect(check(repair(image).image)).toMatchObject({ findings: [], layout: { totalInodes: 1 } });
  });

  it("grows the disk sooner than lose a byte", () => {
    const { files, image } = crammed({ blocks: 1000, inodes: 16, lastInode: 15 });
    expect(image.length).toBe(1002 * 512);
    expect(differences(filesOf(image), files)).toEqual([]);
  });

  it("says what it gave up when the disk cannot grow", () => {
    const { image, losses } = crammed({ blocks: 32_767, inodes: 128, lastInode: 127 });
    expect(image.length).toBe(32_767 * 512);
    expect(losses.join()).toMatch(/no room/);
  });

  it("leaves a shared block to its first claimant when there is no room for a copy", () => {
    const share = (disk) => disk.editInode(3, (inode) => [inode.length, inode.direct[0]] = [9, 4]);
    const { image, losses } = damaged(share, { blocks: 28 });
    expect(differences(filesOf(image), FILES)).toEqual([]);
    expect(losses.join()).toMatch(/inode 3 \("empty"\) for which the disk has no room/);
  });
});

describe("a foreign image", () => {
  const headless = new TestDisk({ files: {} });
  headless.dropDirectory();
  headless.write(0, zeros(512));
  const FOREIGN = {
    "an empty file": [zeros(0), "unformatted"],
    "zeros": [zeros(512_000), "unformatted"],
    "three bytes": [noise(3), "not-a-disk"],
    "noise": [noise(512_000), "not-a-disk"],
    "text": [new TextEncoder().encode("ThreadOS ".repeat(999)), "not-a-disk"],
    "empty inodes without a superblock": [headless.image, "no-superblock"],
    "more than 16 MiB": [concat([new TestDisk().image, zeros(MAX_IMAGE_SIZE)]), "too-large"],
  };
  for (const [name, [image, kind]] of Object.entries<any>(FOREIGN)) {
    it(`${name} is ${kind}, and is not repaired`, async () => {
      const { report, kinds } = examine(image);
      expect(report).toMatchObject({ verdict: "foreign", files: [], layout: null, writable: false });
      expect(kinds).toEqual([kind]);
      await expect(Promise.try(() => repair(image))).rejects.toMatchObject({ code: "EINVAL" });
    });
  }
});
