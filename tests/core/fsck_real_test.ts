// fsck on images that other people's file systems saved. They are not part of the project.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import CRC32 from "crc-32";
import { existsSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { check, renderReport } from "../../core/fsck/mod.ts";
import { hex } from "../../core/text/mod.ts";
import { filesOf } from "../support/damage.ts";
import { differences, examine } from "../support/fsck_promises.ts";

const folder = new URL("../../../shared/disks/", import.meta.url);
const isPresent = existsSync(new URL("expected.json", folder));
if (!isPresent) console.log("Skipping fsck on real images: ../shared/disks is absent.");

const load = (name) => new Uint8Array(gunzipSync(readFileSync(new URL(`${name}.disk.gz`, folder))));
const expected = isPresent ? JSON.parse(readFileSync(new URL("expected.json", folder), "utf8")) : {};

const CAUSES = {
  "one-leak": ["leaked-blocks"],
  "stale-superblock": ["stale-superblock", "no-directory"],
  "head-in-directory": ["stale-superblock"],
  "short-links-packed-names": ["superblock-extra", "short-links", "packed-names", "leaked-blocks"],
  "indirect-zero": ["missing-index"],
  "names-overwritten": ["names-overwritten"],
  "inodes-overlap-data": ["inodes-overlap-data"],
  "random-inodes": ["short-links", "garbage-inodes"],
  "not-a-file-system": ["not-a-disk"],
};

(isPresent ? describe : describe.skip)("fsck on real images", () => {
  for (const [name, { verdict, wholeFiles = [] }] of Object.entries<any>(expected)) {
    it(`${name} is ${verdict}, and its whole files survive repair`, () => {
      const { report, kinds, image } = examine(load(name));
      expect(report.verdict).toBe(verdict);
      expect(kinds).toEqual(CAUSES[name] ?? []);
      expect(report.writable).toBe(verdict === "clean" || name === "one-leak");
      expect(renderReport(report).split("\n").length).toBeLessThanOrEqual(24);
      if (!image) return;
      expect(image.length).toBe(512_000);
      const files = filesOf(image);
      for (const { inode, name, size, crc32 } of wholeFiles) {
        expect(report.files.find((file) => file.inode === inode)).toMatchObject({ name, size });
        expect(hex(CRC32.buf(files[name ?? `lost-${inode}`]) >>> 0, 8)).toBe(crc32);
      }
    });
  }

  for (const name of ["indirect-zero", "inodes-overlap-data"]) {
    it(`${name} gives back every file that Test5 wrote`, () => {
      expect(differences(filesOf(examine(load(name)).image), filesOf(load("after-test5")))).toEqual([]);
    });
  }

  const MORE = {
    "block-zero-test6": [["superblock-overwritten", "short-links"], /^Pointers start as 0/, 18],
    "block-zero-and-inodes": [["superblock-overwritten"], /cache test/],
    "block-zero-no-free-list": [["superblock-overwritten"], /starts as 0.*hands out block 0/, 6],
    "index-never-allocated": [["inodes-overlap-data", "missing-index"], /no index block/, 18],
    "reformatted-over-files": [["reformatted-over-files"], /^format\(\)/],
  };
  for (const [name, [causes, guess, step]] of Object.entries<any>(MORE)) {
    it(`${name} is told by its cause`, () => {
      const { report, kinds } = examine(load(`more/${name}`));
      expect(kinds).toEqual(causes);
      expect(report.findings.map((finding) => finding.guess)).toContainEqual(expect.stringMatching(guess));
      expect(report.test5?.step).toBe(step);
    });
  }

  it("index-never-allocated gives back the tails of its files", () => {
    const files = filesOf(examine(load("more/index-never-allocated")).image);
    expect(hex(CRC32.buf(files.uwb1) >>> 0, 8)).toBe("a1004af8");
    expect(differences(files, filesOf(load("after-test5")))).toEqual(["bothell"]);
    expect(files.bothell.length).toBe(6688);
  });

  it("random-inodes yields no file", () => {
    expect(check(load("random-inodes")).files).toEqual([]);
  });

  it("stale-superblock is told by its head and by where the list is whole", () => {
    expect(check(load("stale-superblock")).findings[0].message)
      .toMatch(/starts at block 4, which inode 1 uses\. The list is whole from block 425\./);
  });
});
