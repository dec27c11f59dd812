// `threados fsck` for a student with one disk, and for a grader with many.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { join } from "node:path";
import { threados } from "../support/process.ts";
import { StudentDisk } from "../support/student_disk.ts";

const THREE_DAYS_AGO = new Date(Date.now() - 3.5 * 86_400_000);

async function inFolder(use) {
  const dir = await Deno.makeTempDir();
  const images = {
    good: new StudentDisk().test5().quit().image,
    zero: new StudentDisk({ none: 0 }).test5(6).image,
    "te\x1bxt": new TextEncoder().encode("hello"),
  };
  try {
    for (const [name, image] of Object.entries(images)) {
      if (Deno.build.os === "windows" && name.includes("\x1b")) continue;
      await Deno.writeFile(join(dir, name), image);
      await Deno.utime(join(dir, name), THREE_DAYS_AGO, THREE_DAYS_AGO);
    }
    await use((...args) => threados(["fsck", ...args], { cwd: dir }));
  } finally {
    await Deno.remove(dir, { recursive: true });
  }
}

describe("threados fsck", () => {
  it("tells the age of one image, when Java saves it, and how far Test5 got", () =>
    inFolder(async (fsck) => {
      const { stdout, code } = await fsck("zero");
      expect(stdout.replaceAll("\n", " ")).toMatch(/overwritten.*saved 3 days ago.*q calls.*reached step 6/);
      expect(code).toBe(4);
    }));

  it("gives each of several images a line, goes on after a bad one, and combines their statuses", () =>
    inFolder(async (fsck) => {
      const { stdout, code } = await fsck("good", "none", "zero");
      expect(stdout.split("\n")).toEqual([
        "good  clean; 30 files; Test5 step 18; saved 3 days ago",
        expect.stringMatching(/^none {2}unreadable: there is no file /),
        "zero  damaged: superblock-overwritten; 0 files; Test5 step 6; saved 3 days ago",
        "",
      ]);
      expect([code, (await fsck("good", "good")).code, (await fsck("zero", "good")).code]).toEqual([
        12,
        0,
        4,
      ]);
      expect((await fsck("good", "te\x1bxt")).stdout).not.toContain("\x1b");
    }));

  it("gives each a line of JSON, and repairs only one at a time", () =>
    inFolder(async (fsck) => {
      const lines = (await fsck("--json", "zero", "none")).stdout.trim().split("\n").map((line) =>
        JSON.parse(line)
      );
      expect(lines).toMatchObject([
        { path: "zero", savedAt: THREE_DAYS_AGO.toISOString(), verdict: "damaged", test5: { step: 6 } },
        { path: "none", findings: [{ kind: "unreadable" }] },
      ]);
      expect((await fsck("good", "zero", "--repair", "--out", "x")).stderr).toMatch(/takes one image, not 2/);
    }));
});
