// The crash lab, the tour and the inspector's data.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { describeBlock } from "../../core/inspect/describe.ts";
import { Inspector } from "../../core/inspect/inspector.ts";
import { peek } from "../../core/inspect/layout.ts";
import { Inspection } from "../../core/inspect/views.ts";
import { check } from "../../core/mod.ts";
import { boot, bytes, openShell, requireClean, seeded, settle, text } from "../support/kernel.ts";

describe("the crash lab", () => {
  const rowsOf = (stdout) =>
    stdout.split("\n").filter((line) => /^ *\d+ +\d+ /.test(line)).map((line) => line.trim().split(/ {2,}/));

  it("lists the block writes in order, with what fsck finds and what the journal recovers", async () => {
    const { out } = openShell();
    await out("open f w");
    expect(rowsOf(await out("crash write 3 hello"))).toEqual([
      ["1", "0", "superblock", "damaged: leaked-blocks", "clean, write undone"],
      ["2", "5", 'data of "f"', "damaged: leaked-blocks", "clean, write undone"],
      ["3", "1", "inodes 0 to 15", "clean", "clean, write done"],
    ]);
  });

  it("does not blame the command for the gap that Java leaves after the inodes", async () => {
    const { out } = openShell();
    await out("rawwrite 0 '\\x00\\x00\\x03\\xe8\\x00\\x00\\x00\\x40\\x00\\x00\\x00\\x06'; open f w");
    expect(rowsOf(await out("crash write 3 hello")).map((row) => [row[1], row[3]])).toEqual([
      ["0", "damaged: leaked-blocks"],
      ["6", "damaged: leaked-blocks"],
      ["1", "clean"],
    ]);
  });

  it("says what each write puts in its block, and not what the block holds in the end", async () => {
    const { out } = openShell();
    await out("echo old > f");
    const rows = rowsOf(await out("crash 'echo new > f; rm f'")).filter(([, block]) => block === "5");
    expect(rows.map(([, , holds]) => holds)).toEqual(["free block", 'data of "f"', "free block"]);
  });

  it("touches neither the room's disk nor the caller's pointers, even with a redirection", async () => {
    const { kernel, out } = openShell();
    await out("open f w+; write 3 abc");
    const before = kernel.image.slice();
    for (
      const line of ["crash echo hi > g", "crash yes | head -c 9000 >> f", "crash 'write 3 x; close 3; rm f'"]
    ) {
      const rows = rowsOf(await out(line));
      expect(rows.length).toBeGreaterThan(2);
      expect(rows.filter((row) => !/^clean, \w+ (un)?done$/.test(row.at(-1)))).toEqual([]);
    }
    expect(kernel.image).toEqual(before);
    expect(await out("seek 3 0 cur")).toBe("3\n");
  });

  it("says so when nothing is written, refuses to nest, and can be interrupted", async () => {
    const { sys, run } = openShell();
    expect((await run("crash ls")).stdout).toContain("wrote no block");
    expect((await run("crash crash ls")).stderr).toContain("nor in another crash");
    const sleeping = run("crash sleep 99");
    await settle();
    sys.tcb.interrupt();
    expect((await sleeping).status).toBe(130);
  });
});

describe("the tour", () => {
  /** `meddle` runs before each step. The user then asks for the step again, and types what it says. */
  async function takeTour(meddle) {
    const { sys, run } = openShell();
    const printed = [];
    await run("tour");
    for (let step = 1; step <= 10; step++) {
      expect((await run(meddle(step))).stdout).not.toContain("Step");
      const page = new RegExp(`Step ${step} of 10[^]*?\\n\\n +(?:in the child: +(.*)\\n +then here: +)?(.*)`);
      const [, inChild, command] = (await run("tour")).stdout.match(page);
      if (step === 4) {
        expect(inChild).toBe("read 4 2");
        expect((await run(command)).stdout).not.toContain("Step");
        await run("echo idle &");
        for (const own of ["seek 4 2 cur", "read 4 2; seek 4 0 cur"]) {
          expect((await run(own)).stdout).not.toContain("Step");
        }
        await sys.kernel.spawn({ parent: sys.tcb }).readBytes(4, 2);
      }
      if (step === 10) {
        expect((await run("read 4 1; open tour1 r; read 7 1; close 7")).stdout).not.toContain("end of");
      }
      printed[step] = (await run(step === 4 ? "seek 4 0 cur" : command)).stdout.replaceAll("\n", " ");
    }
    expect(printed[10]).toContain("close 3; close 4; close 5; close 6; close 7; rm tour1");
    expect(printed[9]).toContain(`index block ${sys.stat("tour1").indirect}`);
    expect(sys.stat("tour1").length).toBe(5633);
  }

  it("moves on only when a step has had its effect, and ends with the index block and dup", () =>
    takeTour(() => "df"));

  it("gives two people different files, on a disk with old ones", async () => {
    const first = openShell();
    await first.out("touch tour1 tour2 tour3");
    const fileOf = async ({ out }) => (await out("tour")).match(/open (\S+) w\+/)[1];
    expect(await fileOf(first)).toBe("tour4");
    expect(await fileOf(openShell(first.kernel))).toBe("tour5");
  });

  it("does not take a seek for a read, or another's write for the user's", async () => {
    const { kernel, out } = openShell();
    await out("tour");
    await out("open tour1 w+");
    await kernel.spawn().put("tour1", "0123456789");
    expect(await out("df")).not.toContain("Step");
    expect(await out("write 3 abcdefghij")).toContain("Step 3");
    expect(await out("open tour1 r; seek 4 3")).not.toContain("Step");
  });

  it("says how to get back on track after a slip", () =>
    takeTour((step) => ({ 1: "open tour1 w", 2: "close 3", 3: "open other w", 6: "close 5" })[step] ?? "df"));
});

describe("a narrow terminal", () => {
  it("gets prose and the crash lab within its width", async () => {
    const { run } = openShell();
    await run("echo x > f; rawwrite 5 y; rawread 0 > old; rawwrite 0 < old");
    for (const line of ["fsck", "df", "help", "help tail", "fsck --repair", "crash cp f g", "tour"]) {
      const lines = (await run(line, { columns: 40 })).stdout.split("\n");
      expect(lines.length).toBeGreaterThan(4);
      expect(lines.filter((text) => text.length > 40 && !text.startsWith("tail ["))).toEqual([]);
    }
  });
});

describe("the inspector", () => {
  it("shows two descriptors on one entry after a fork, and then only what changes", async () => {
    const { kernel, sys } = boot();
    const inspector = new Inspector(kernel);
    await sys.open("f", "w");
    await sys.put("other", "x");
    const child = kernel.spawn({ parent: sys.tcb });
    const { threads, entries } = inspector.update();
    expect(threads.map(({ descriptors }) => descriptors)).toEqual([[{ fd: 3, entry: 1 }], [{
      fd: 3,
      entry: 1,
    }]]);
    expect(entries).toEqual([{ id: 1, inode: 1, mode: "w", seekPtr: 0, count: 2 }]);

    child.write(3, "abc");
    child.exit();
    const update = inspector.update();
    expect(update).toMatchObject({
      threads: [],
      gone: { threads: [2] },
      entries: [{ seekPtr: 3, count: 1 }],
    });
    expect(update.files).toMatchObject([{ name: "f", length: 3, blocks: [6] }]);
    expect(update.calls[0]).toMatchObject({ call: 'write(3, "abc", 3)', value: 3, written: [0, 6, 1] });
  });

  it("marks an overwrite that changes no length, and bounds its updates", async () => {
    const { kernel, sys } = boot({ blocks: 32_767 });
    const inspector = new Inspector(kernel);
    sys.format(64);
    sys.write(await sys.open("f", "w"), "abc");
    expect(inspector.update().written).toHaveLength(1024);
    for (let i = 0; i < 500; i++) sys.seek(3, 0, 0), sys.write(3, "xyz");
    const { files, calls, skippedCalls } = inspector.update();
    expect(files.length).toBe(1);
    expect(calls.length).toBe(50);
    expect(skippedCalls).toBe(950);
    expect(text(peek(kernel, "f"))).toBe("xyz");
  });

  it("shows a damaged disk as it is stored, not as a repair would guess it", async () => {
    const { kernel: { image }, sys } = boot();
    await sys.put("f", bytes(6656));
    image.fill(0, 512 + 32 + 30, 512 + 64); // the indirect pointer
    const { kernel, out } = openShell(boot({ image }).kernel);
    const { files, disk } = new Inspector(kernel).snapshot();
    expect(files[1].blocks.length).toBe(11);
    expect(files[1].indirect).toBe(0);
    expect(disk.unused.toSorted()).toEqual([16, 17, 18]);
    expect(disk.freeBlocks).toBe(973);
    expect(await out("dump inode 1 | tail -1; dump block 16 | head -1")).toBe(
      "indirect   0\nblock 16: neither free nor in a file\n",
    );
    expect(await out("stat f")).toMatch(/indirect +0\n\* .*fsck's guess/);
  });

  it("can show any damaged disk that mounts", async () => {
    const { kernel: { image: sound }, sys } = boot({ blocks: 80 });
    for (const size of [100, 7000, 0]) await sys.put(`f${size}`, bytes(size));
    const random = seeded(430);
    let damaged = 0;
    for (let round = 0; round < 300; round++) {
      const image = sound.slice(0, random(4) === 0 ? 600 + random(sound.length) : sound.length);
      for (let i = 0; i < 3; i++) {
        image[[random(12), 512 + random(128), random(image.length)][random(3)]] = random(256);
      }
      if (check(image).verdict !== "damaged") continue;
      damaged++;
      const { kernel, run } = openShell(boot({ image }).kernel);
      expect(Inspection.safeParse(new Inspector(kernel).snapshot()).success).toBe(true);
      for (let block = 0; block < kernel.disk.blockCount; block += 1 + random(6)) {
        describeBlock(kernel, block);
      }
      await run("ls -l; stat *; cat * | wc; df; dump inode 2; crash ls; fsck --repair");
      requireClean(kernel.image);
    }
    expect(damaged).toBeGreaterThan(200);
  });

  it("decodes each kind of block, and keeps block 0 for the operator", async () => {
    const { kernel, sys } = boot();
    await sys.put("f", bytes(6000));
    const roles = [0, 1, 5, 16, 18, 992].map((block) => describeBlock(kernel, block).role);
    expect(roles).toEqual(["superblock", "inodes", "data", "index", "free", "directory"]);
    expect(describeBlock(kernel, 0).fields).toEqual([["totalBlocks", "1000"], ["totalInodes", "64"], [
      "freeList",
      "18",
    ]]);
    expect(describeBlock(kernel, 992).fields).toContainEqual(["name 1", '"f"']);
    expect(JSON.stringify(describeBlock(kernel, 0, "member"))).not.toMatch(/1000|03 e8/);
    expect(() => describeBlock(kernel, 1000)).toThrow("there is no block 1000");
  });
});
