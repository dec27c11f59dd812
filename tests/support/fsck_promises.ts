// What fsck promises for any image at all. Its tests hold every image that they make to this.

import { expect } from "#expect";
import { MemoryDisk } from "../../core/disk/memory_disk.ts";
import { FileSystem } from "../../core/fs/file_system.ts";
import { check, renderRepair, renderReport, repair } from "../../core/fsck/mod.ts";
import { noise } from "./damage.ts";

/** Much faster than `toEqual` on half a megabyte. */
export function isSame(a, b) {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** The names of the files that are not in both, or not the same in both. */
export function differences(files, others) {
  return Object.keys({ ...files, ...others })
    .filter((name) => !files[name] || !others[name] || !isSame(files[name], others[name]));
}

function expectScreen(text) {
  const lines = text.split("\n");
  expect(lines.pop()).toBe("");
  expect(lines.length).toBeLessThanOrEqual(36);
  expect(lines.filter((line) => line.length > 80 || /\p{Cc}|\bundefined\b|\bNaN\b/u.test(line))).toEqual([]);
}

/** The file system sees the report's files, and changing them does no new harm. */
function expectWritable(image, report) {
  const disk = new MemoryDisk(image.slice());
  const fs = new FileSystem(disk);
  const listed = (inode) => [inode.iNumber, fs.nameOf(inode), inode.length, fs.contents.blocksOf(inode)];
  expect(fs.files().map(listed)).toEqual(
    report.files.map((file) => [file.inode, file.name, file.size, file.blocks]),
  );

  const [first, ...others] = report.files;
  try {
    if (first) fs.delete(first.name);
    for (const { name } of others.slice(0, 3)) fs.put(name, noise(6000), { append: true });
    fs.put("one more", noise(6000));
  } catch (error) {
    expect(["ENOSPC", "EFBIG"]).toContain(error.code);
  }
  expect(check(disk.image).writable).toBe(true);
}

/** Checks and repairs the image. Returns the report, its kinds of finding, and the repair. */
export function examine(image): any {
  const original = image.slice();
  const report = check(image);
  const kinds = report.findings.map((finding) => finding.kind);
  expectScreen(renderReport(report));
  expect(report.verdict === "clean").toBe(kinds.length === 0);
  expect(new Set(kinds).size).toBe(kinds.length);
  if (report.verdict === "foreign") {
    expect(() => repair(image)).toThrow(report.findings[0].message);
    return { report, kinds };
  }
  const isOffDisk = (block) => !(block >= 0 && block < report.layout.totalBlocks);
  expect(report.findings.flatMap((finding) => finding.blocks).filter(isOffDisk)).toEqual([]);
  if (report.writable) expectWritable(image, report);

  const repaired = repair(image);
  expectScreen(renderRepair(repaired));
  expect(isSame(image, original)).toBe(true);
  expect(repaired.changes.length === 0).toBe(isSame(image, repaired.image));
  const after = check(repaired.image);
  expect(after.findings).toEqual([]);
  const namesAfter = new Map(after.files.map((file) => [file.inode, file.name]));
  expect(
    report.files.filter(({ inode, name }) => !namesAfter.get(inode)?.startsWith(name ?? `lost-${inode}`)),
  )
    .toEqual([]);
  const again = repair(repaired.image);
  expect(again.changes).toEqual([]);
  expect(again.losses).toEqual([]);
  expect(isSame(again.image, repaired.image)).toBe(true);
  return { report, kinds, ...repaired };
}
