// Work that grows with its input pauses for others, and is bounded.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { examining, repair } from "../../core/fsck/mod.ts";
import { check, Kernel } from "../../core/mod.ts";
import { crowdedImage } from "../support/damage.ts";
import { boot, namesOn, openShell, requireClean } from "../support/kernel.ts";

function countingPauses(kernel) {
  const count = { pauses: 0 };
  return { count, ...openShell(kernel, { pace: () => void count.pauses++ }) };
}

describe("the shell", () => {
  it("pauses after each pattern that it expands", async () => {
    const { count, out } = countingPauses(Kernel.boot());
    await out(`echo${" *".repeat(32)}`);
    expect(count.pauses).toBeGreaterThan(32);
  });

  it("keeps what others write while fsck --repair pauses", async () => {
    const { kernel, sys } = boot();
    new DataView(kernel.image.buffer).setInt32(8, 20); // the free list loses its first blocks
    kernel.remount();
    let pauses = 0;
    const { run } = openShell(kernel, { pace: () => void (++pauses === 3 && sys.put("meanwhile", "")) });
    expect((await run("fsck --repair")).status).toBe(1);
    expect(namesOn(kernel.image)).toEqual(["meanwhile"]);
  });

  it("takes a terminal of 0 columns for one of unknown width", async () => {
    const { run } = openShell();
    expect(await run("help open", { columns: 0 })).toEqual(await run("help open"));
  });

  it("prints a long lsof in pieces, whose columns line up", async () => {
    const { kernel, count, sys, out } = countingPauses(Kernel.boot());
    await out("open f w");
    for (let i = 0; i < 200; i++) kernel.spawn({ parent: sys.tcb, name: i === 199 ? "a-long-name" : "x" });
    count.pauses = 0;
    const [header, ...rows] = (await out("lsof")).trimEnd().split("\n");
    expect(count.pauses).toBeGreaterThan(3);
    expect(rows).toHaveLength(201);
    expect(new Set(rows.map((row) => row.lastIndexOf("f")))).toEqual(new Set([header.indexOf("FILE")]));
  });
});

describe("an image whose 2,136 inodes are all full-size and share their blocks", () => {
  it("gets a report that lists far fewer blocks than its inodes claim", async () => {
    const { files } = check(await crowdedImage());
    expect(files.flatMap(({ blocks }) => blocks).length).toBeLessThan(40_000);
  });

  it("has one finding, which says that fsck left something out", async () => {
    const { findings } = check(await crowdedImage());
    expect(findings.map(({ kind }) => kind)).toEqual(["shared-blocks"]);
    expect(findings[0].cost).toContain("left out the shared ends of 2,106 files");
  });

  it("is repaired, and the first of those files is whole", async () => {
    const { image } = repair(await crowdedImage());
    requireClean(image);
    expect(check(image).files[0].size).toBe(136_704);
  });

  it("is examined in many small pieces", async () => {
    expect([...examining(await crowdedImage())].length).toBeGreaterThan(200);
  });
});
