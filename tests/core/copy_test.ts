// A private copy of a kernel.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { peek } from "../../core/inspect/layout.ts";
import { Kernel, SysLib } from "../../core/mod.ts";
import { crowdedImage } from "../support/damage.ts";
import { boot, outcome, text } from "../support/kernel.ts";
import { runAtRandom, tablesOf } from "../support/tables.ts";

const enter = (kernel, tid): any => new SysLib(kernel, kernel.threads.get(tid));

async function family() {
  const { kernel, sys } = boot();
  await sys.put("f", "abcdef");
  await sys.readBytes(await sys.open("f", "w+"), 1);
  kernel.spawn({ parent: sys.tcb });
  return { kernel, sys };
}

describe("a copy of a kernel", () => {
  for (const seed of [1, 2, 3, 4]) {
    it(`has the same threads, tables and disk after random run ${seed}`, async () => {
      const kernel = Kernel.boot({ blocks: 100 });
      await runAtRandom(kernel, { seed, count: 120 });
      for (const thread of kernel.threads.all()) thread.interrupt(); // no program runs on a copy, so none waits
      const copy = kernel.copy();
      expect(tablesOf(copy)).toEqual(tablesOf(kernel));
      expect(copy.image.toHex()).toBe(kernel.image.toHex());
    });
  }

  it("shares a seek pointer between the threads that shared it", async () => {
    const copy = (await family()).kernel.copy();
    await enter(copy, 2).readBytes(3, 2);
    expect(text(await enter(copy, 1).readBytes(3, 9))).toBe("def");
  });

  it("leaves the original alone, and tells its store and listeners nothing", async () => {
    const { kernel, sys } = await family();
    const heard = [];
    kernel.store = { commit: (step) => heard.push(step), beforeErasing() {}, sync: async () => {} };
    kernel.steps.listen((step) => heard.push(step));
    enter(kernel.copy(), 1).write(3, "XYZ");
    expect(heard).toEqual([]);
    expect(text(await sys.readBytes(3, 9))).toBe("bcdef");
  });

  it("gives out the tids and entry ids that the original would", async () => {
    const { kernel, sys } = await family();
    sys.close(await sys.open("f", "r"));
    sys.kill(2);
    const next = kernel.copy().spawn();
    expect(next.tcb.tid).toBe(3);
    expect(next.tcb.entry(await next.open("f", "r")).id).toBe(3);
  });

  it("remembers the children that have not been joined", async () => {
    const { kernel, sys } = await family();
    sys.kill(2);
    expect(await enter(kernel.copy(), 1).join()).toBe(2);
  });

  it("of a damaged disk can be read, and not written", async () => {
    const copy = Kernel.boot({ image: await crowdedImage() }).copy();
    const sys = copy.spawn();
    expect(peek(copy, "f1")[0]).toBe(7);
    expect(await outcome(sys, sys.put("new", ""))).toBe("EROFS");
  });
});
