// fsck keeps its promises on corrupted disks, and after every block that a call writes.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import * as fc from "fast-check";
import { concat, setInt16, setInt32 } from "../../core/base/bytes.ts";
import { formatDisk } from "../../core/fs/format.ts";
import { FILES, filesOf, noise, TestDisk, utf16 } from "../support/damage.ts";
import { differences, examine } from "../support/fsck_promises.ts";

const RUNS = { seed: 430, numRuns: 400 };

function made(options, change?) {
  const disk = new TestDisk(options);
  change?.(disk);
  return disk.image;
}

// Small disks, so that most corruptions hit something.
const BASES = [
  made({ blocks: 60 }),
  made({ blocks: 28 }),
  made({ blocks: 22, inodes: 5 }),
  made({ blocks: 70, inodes: 100 }),
  made({ blocks: 40, files: {} }),
  made({ blocks: 60 }, (disk) => disk.write(0, noise(512))),
  made({ blocks: 60 }, (disk) => Array.from({ length: 56 }, (_, n) => disk.setLink(4 + n, 5 + n))),
  made({ blocks: 40 }, (disk) => disk.dropDirectory()),
  made(
    { blocks: 60 },
    (disk) => [disk.layNames({ step: (name) => name.length, padded: false }), disk.shortenLinks()],
  ),
  made({ blocks: 60 }, (disk) => [disk.layNames({ encode: utf16 }), disk.countInodeBlocks()]),
];

const block = fc.integer({ min: 0, max: 69 });
const value = fc.oneof(
  { weight: 4, arbitrary: fc.integer({ min: -2, max: 72 }) },
  fc.nat(9000),
  fc.integer(),
);
const place = fc.oneof(
  fc.constantFrom(0, 4, 8),
  fc.nat(95).map((n) => 512 + 2 * n), // the inodes in use
  fc.tuple(block, fc.nat(8)).map(([block, n]) => block * 512 + 2 * n), // links, index entries and name lengths
  fc.nat(70 * 512),
);

const corruption = fc.oneof(
  { weight: 4, arbitrary: fc.record({ kind: fc.constant("int16"), at: place, value }) },
  { weight: 4, arbitrary: fc.record({ kind: fc.constant("int32"), at: place, value }) },
  fc.record({ kind: fc.constantFrom("noise", "fill"), at: place, value, length: fc.nat(1500) }),
  fc.record({ kind: fc.constant("copy"), from: block, to: block }),
  fc.record({ kind: fc.constant("resize"), length: fc.nat(40_000) }),
);

function corrupt(image, { kind, at, value, length, from, to }: any) {
  if (kind === "resize") return concat([image, noise(length)]).slice(0, length);
  if (kind === "int16") setInt16(image, at, value);
  if (kind === "int32") setInt32(image, at, value);
  if (kind === "fill") image.fill(value, at, at + length);
  if (kind === "noise") noise(length, value).forEach((byte, i) => image[at + i] = byte);
  if (kind === "copy") image.copyWithin(to * 512, from * 512, (from + 1) * 512);
  return image;
}

describe("fsck on any bytes", () => {
  it("a corrupted disk gets a verdict, and repair makes it clean", async () => {
    const verdicts = new Set();
    const corruptions = fc.array(corruption, { minLength: 1, maxLength: 8 });
    await fc.assert(
      fc.property(fc.nat(BASES.length - 1), corruptions, (base, corruptions) => {
        verdicts.add(examine(corruptions.reduce(corrupt, BASES[base].slice())).report.verdict);
      }),
      RUNS,
    );
    expect([...verdicts].sort()).toEqual(["clean", "damaged", "foreign"]);
  });

  it("one wrong number harms no file but the one that it belongs to", async () => {
    const fields = fc.constantFrom(0, 4, 8, 12);
    const inNotesInode = fc.nat(14).map((n) => 512 + 32 + 2 * n);
    const inUnusedInodes = fc.integer({ min: 5 * 16, max: 48 * 16 - 2 }).map((n) => 512 + 2 * n);
    const links = fc.integer({ min: 22, max: 53 }).map((block) => block * 512);
    const at = fc.oneof(fields, inNotesInode, inUnusedInodes, links);
    await fc.assert(
      fc.property(fc.record({ kind: fc.constantFrom("int16", "int32"), at, value }), (corruption) => {
        const files = filesOf(examine(corrupt(BASES[0].slice(), corruption)).image);
        expect(differences(files, FILES).filter((name) => name in FILES && name !== "notes")).toEqual([]);
      }),
      RUNS,
    );
  });

  it("small random numbers behind a good superblock are repaired", async () => {
    await fc.assert(
      fc.property(fc.integer({ min: 3, max: 60 }), fc.nat(200), fc.integer(), (blocks, inodes, seed) => {
        const image = noise(blocks * 512, seed).map((byte, i) => i % 2 ? byte % 64 : 0);
        [blocks, inodes, 5].forEach((field, n) => setInt32(image, 4 * n, field));
        expect(examine(image).report.verdict).toBe("damaged");
      }),
      { ...RUNS, numRuns: RUNS.numRuns / 8 },
    );
  });
});

describe("fsck after a crash", () => {
  const CALLS = {
    "a new file": (disk) => disk.fs.put("new", noise(6500)),
    "an append": (disk) => disk.fs.put("large", noise(1500), { append: true }),
    "a delete": (disk) => disk.fs.delete("large"),
    "a rename": (disk) => disk.fs.rename("large", "big"),
    "a format": (disk) => formatDisk(disk, 20),
  };
  for (const [name, call] of Object.entries(CALLS)) {
    it(`${name} that stops after any write can be repaired`, () => {
      const disk = new TestDisk({ blocks: 60 });
      const images = [];
      const write = disk.write.bind(disk);
      disk.write = (...args) => [write(...args), images.push(disk.image.slice())];
      call(disk);

      const results = images.map(examine);
      expect(results.some(({ kinds }) => kinds.length > 0)).toBe(true);
      expect(results.at(-1).kinds).toEqual([]);
      if (name === "a format") return;
      const harmed = results.flatMap(({ image }) => differences(filesOf(image), FILES));
      expect(harmed.filter((file) => ["notes", "empty", "café"].includes(file))).toEqual([]);
    });
  }
});
