import * as fc from "fast-check";
import { describe, it } from "#bdd";
import { expect } from "#expect";
import { isSameFile } from "../../client/inspector/choices.ts";
import { BlockMap } from "../../client/inspector/disk/block_map.ts";
import { Grid, shapeFor } from "../../client/inspector/disk/grid.ts";
import { makeFilter } from "../../client/inspector/filter.ts";
import * as geometry from "../../client/inspector/geometry.ts";
import { Model } from "../../client/inspector/model.ts";
import { DENSE, layOut, ROOMY } from "../../client/inspector/open_files/layout.ts";
import { makeScene } from "../../client/inspector/open_files/scene.ts";
import { Playback } from "../../client/timeline/playback.ts";
import { atOnce } from "../../core/base/work.ts";
import { BLOCK_SIZE } from "../../core/disk/block_device.ts";
import { DIRECT_POINTERS, INDEX_POINTERS, INODES_PER_BLOCK, MAX_FILE_SIZE } from "../../core/fs/inode.ts";
import { MAX_IMAGE_SIZE } from "../../core/fsck/mod.ts";
import { describeBlock } from "../../core/inspect/describe.ts";
import { Inspector } from "../../core/inspect/inspector.ts";
import { FIRST_ASIDE } from "../../core/kernel/descriptor_table.ts";
import { Kernel } from "../../core/mod.ts";
import { History } from "../../core/timeline/history.ts";
import { unpackTimeline } from "../../core/timeline/timeline.ts";
import { TestDisk } from "../support/damage.ts";
import { boot, settle } from "../support/kernel.ts";

const steps = fc.array(
  fc.tuple(
    fc.constantFrom("open", "open", "open", "close", "write", "dup", "fork", "spawn", "exit"),
    fc.nat(99),
    fc.nat(5),
  ),
  { maxLength: 80, size: "max" },
);

/** Plays the steps on a kernel, with a model that hears of them only by updates. */
async function play(script) {
  const kernel = Kernel.boot();
  const inspector = new Inspector(kernel);
  const model = new Model(undefined);
  const threads = [kernel.spawn()];
  model.apply(inspector.update());
  for (const [step, who, n] of script) {
    const sys = threads[who % threads.length];
    if (step === "open") await sys.open(`file${n}`, "a");
    if (step === "close") sys.close(3 + n);
    if (step === "write") sys.write(3 + n, "text");
    if (step === "dup") sys.dup(3 + n);
    if (step === "fork") threads.push(kernel.spawn({ parent: sys.tcb }));
    if (step === "spawn") threads.push(kernel.spawn());
    if (step === "exit" && threads.length > 1) threads.splice(threads.indexOf(sys), 1)[0].exit();
    model.apply(inspector.update());
  }
  return { model, truth: inspector.snapshot() };
}

describe("the inspector's logic", () => {
  it("has the sizes of the file system", () => {
    expect({ ...geometry }).toEqual({
      BLOCK_SIZE,
      DIRECT_POINTERS,
      FIRST_ASIDE,
      INDEX_POINTERS,
      INODES_PER_BLOCK,
      MAX_FILE_SIZE,
      MAX_IMAGE_SIZE,
    });
  });

  it("gives each block the role that the kernel gives it", () => {
    const kernel = Kernel.boot({ image: new TestDisk({ blocks: 100 }).image });
    const { disk, files } = new Inspector(kernel).snapshot();
    const map = new BlockMap(disk, new Map(files.map((file) => [file.inode, file])));
    for (let block = 0; block < 100; block++) {
      expect(map.roleOf(block)).toBe(describeBlock(kernel, block).role);
    }
  });

  it("gives every block one place on a zoomed map, and folds none that must be shown", () =>
    fc.assert(
      fc.property(
        fc.integer({ min: 13, max: 3000 }),
        fc.array(fc.nat(), { maxLength: 30 }),
        fc.integer({ min: 100, max: 2000 }),
        (blocks, picks, width) => {
          const shown = [0, ...picks.map((pick) => pick % blocks)];
          const room = { width, height: 250, smallestCell: 4, largestCell: 42, foldHeight: 20 };
          const grid = new Grid(shapeFor(blocks, { room, shown }), shown);
          expect(grid.width).toBeLessThanOrEqual(width);
          expect(grid.height <= room.height || grid.cell === room.smallestCell).toBe(true);

          const all = Array.from({ length: blocks }, (_, block) => block);
          const cells = all.filter((block) => grid.boxOf(block).width === grid.cell);
          const folded = grid.folds.reduce((sum, { first, last }) => sum + last - first + 1, 0);
          expect(cells.length + folded).toBe(blocks);
          expect(cells).toEqual(expect.arrayContaining(shown));
          expect(cells.map((block) => grid.blockAt(grid.boxOf(block).x, grid.boxOf(block).y))).toEqual(cells);
          expect(cells.map((block) => grid.after(block, 1))).toEqual([...cells.slice(1), cells.at(-1)]);
        },
      ),
      { seed: 430, numRuns: 60 },
    ));

  it("keeps the inodes' blocks what they are when a damaged file points at them", () => {
    const { disk, files: [, file] } = new Inspector(Kernel.boot({ image: new TestDisk().image })).snapshot();
    const map = new BlockMap(disk, new Map([[1, { ...file, blocks: [2, -1, 5000], indirect: 0 }]]));
    expect([map.describe(0), map.describe(2)]).toEqual(["Block 0: superblock", "Block 2: inodes 16 to 31"]);
  });

  it("tells a renamed file from the next file in its inode, in both directions of time", () => {
    const isSameAfter = (...made) => {
      const calls = made.map(([from, to], step) => ({ naming: { from, to }, step: step + 1 }));
      const [before, after]: any = [{ file: { name: "a" }, calls: [] }, { file: { name: "b" }, calls }];
      return [isSameFile(before, after), isSameFile(after, before)];
    };
    const none = undefined;
    expect(isSameAfter(["a", "c"], ["a", none], ["c", "b"])).toEqual([true, true]);
    expect(isSameAfter(["a", none], [none, "a"], ["a", "b"])).toEqual([false, false]);
    expect(isSameAfter(["c", "a"], ["a", "b"])).toEqual([false, false]);
    expect(isSameAfter([none, none], [none, "b"])).toEqual([false, false]);
  });

  it("knows the file of a call on a copied descriptor", async () => {
    const kernel = Kernel.boot();
    const [inspector, model, sys] = [new Inspector(kernel), new Model(undefined), kernel.spawn()];
    sys.close(sys.dup2(sys.dup(await sys.open("f", "w")), 9));
    model.apply(inspector.update());
    expect(model.calls.value.map(({ file }) => file)).toEqual(["f", "f", "f", "f"]);
  });

  it("has the bytes of a short file while it is open, and after it is deleted too", async () => {
    const { kernel, sys } = boot();
    kernel.setRules({ ruleSet: "linux" });
    const [inspector, model] = [new Inspector(kernel), new Model(undefined)];
    const fd = await sys.open("f", "w");
    const glyphsAfter = (act) => {
      act();
      model.apply(inspector.update());
      return model.files.value.get(1).glyphs;
    };
    expect(glyphsAfter(() => sys.write(fd, "é\n"))).toBe("··↵");
    expect(glyphsAfter(() => sys.delete("f"))).toBe("··↵");
    expect(glyphsAfter(() => [sys.seek(fd, 0, 0), sys.write(fd, "ab")])).toBe("ab↵");
    expect(glyphsAfter(() => sys.write(fd, "x".repeat(23)))).toBe(undefined);
  });

  it("shows at each step of the past who waited for whom, also for one who was woken", async () => {
    const { kernel, sys } = boot({ sharing: "exclusive" });
    const history = new History(kernel);
    const [second, third, other] = [kernel.spawn(), kernel.spawn(), kernel.spawn()];
    const fd = await sys.open("f", "w");
    const opens = [second.open("f", "w"), third.open("f", "w")];
    await settle();
    const [inspector, seen] = [new Inspector(kernel), new Map()];
    const look = () => seen.set(history.last, inspector.snapshot().threads);
    look();
    sys.close(fd);
    look();
    other.list();
    look();
    expect(seen.get(history.last).map(({ waiting }) => waiting?.on)).toEqual([
      undefined,
      undefined,
      [2],
      undefined,
    ]);
    const next = await opens[0];
    look();
    second.close(next);
    await opens[1];
    look();

    const playback = new Playback(unpackTimeline(atOnce(history.packed({ title: "t", role: "operator" }))));
    for (const [position, threads] of seen) {
      playback.show(position);
      expect([...playback.model.threads.value.values()]).toEqual(threads);
    }
  });

  it("draws every descriptor and entry of any kernel once, and no box over another", () =>
    fc.assert(
      fc.property(steps, fc.nat(60), async (script, viewTop) => {
        const { model, truth } = await play(script);
        const scene = makeScene(model, { filter: makeFilter(model, ""), own: [] });
        const drawn = scene.entries.map(({ id, target, mode, seekPtr, count }) => ({
          id,
          inode: target.file.inode,
          mode,
          seekPtr,
          count,
        }));
        const byId = (a, b) => a.id - b.id;
        expect(drawn.sort(byId)).toEqual(truth.entries.toSorted(byId));
        expect(scene.threads.length + scene.idle).toBe(truth.threads.length);

        const view = { top: viewTop, height: 20 };
        for (const layout of [layOut(scene, ROOMY), layOut(scene, DENSE, view), layOut(scene, ROOMY, view)]) {
          expect(layout.links.length).toBe(truth.threads.flatMap(({ descriptors }) => descriptors).length);
          for (const boxes of [layout.threads, layout.entries, layout.targets]) {
            let floor = 0;
            for (const { top, height } of boxes) {
              expect(top).toBeGreaterThanOrEqual(floor);
              floor = top + height;
            }
            expect(layout.height).toBeGreaterThanOrEqual(floor);
          }
        }
      }),
      { seed: 430, numRuns: 40 },
    ));
});
