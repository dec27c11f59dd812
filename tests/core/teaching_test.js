// The crash lab, the tour and the inspector's data.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { describeBlock, Inspector, peek } from "../../core/mod.ts";
import { boot, bytes, openShell, settle, text } from "../support/kernel.js";

describe("the crash lab", () => {
  const rowsOf = (stdout) =>
    stdout.split("\n").filter((line) => /^ *\d+ +\d+ /.test(line)).map((line) => line.trim().split(/ {2,}/));

  it("lists the block writes in order, with what fsck finds and what the journal recovers", async () => {
    const { out } = openShell();
    await out("echo x > first; open f w");
    expect(rowsOf(await out("crash write 3 hello"))).toEqual([
      ["1", "0", "superblock", "damaged: leaked-blocks", "clean, write undone"],
      ["2", "6", 'data of "f"', "damaged: leaked-blocks", "clean, write undone"],
      ["3", "1", "inodes 0 to 15", "clean", "clean, write done"],
    ]);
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
    expect([kernel.image, await out("seek 3 0 cur")]).toEqual([before, "3\n"]);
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
  it("moves on only when a step has had its effect, and ends at the index block", async () => {
    const { kernel, sys, run } = openShell();
    let { stdout } = await run("tour");
    for (let step = 1; step <= 10; step++) {
      const [, command] = stdout.match(new RegExp(`Step ${step} of 10[^]*?\\n\\n +(.*)`));
      expect((await run("df")).stdout).not.toContain("Step");
      if (command === "fork") kernel.spawn({ parent: sys.tcb });
      if (command.startsWith("seek")) {
        expect((await run(command)).stdout).toBe("3\n");
        await run("read 4 2 &");
        await settle();
      }
      ({ stdout } = await run(command));
    }
    expect(stdout.replaceAll("\n", " ")).toContain(`index block ${sys.stat("tour1").indirect}`);
    expect(sys.stat("tour1").length).toBe(5633);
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
    expect([files.length, calls.length, skippedCalls, text(peek(kernel, "f"))]).toEqual([1, 50, 950, "xyz"]);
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
