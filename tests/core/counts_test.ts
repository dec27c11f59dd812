// Wherever a list is cut short, what it names and what it counts add up to the whole.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { explain } from "../../core/inspect/explain.ts";
import { Inspector } from "../../core/inspect/inspector.ts";
import { boot, bytes, openShell, settle } from "../support/kernel.ts";

/** How many numbers a text such as `1-3, 7 and 5 more` stands for. */
function countIn(list) {
  const [, runs, more = "0"] = list.match(/^(.*?)(?: and ([\d,]+) more)?$/);
  const lengths = runs.split(", ").map((run) => run.split("-")).map(([from, to = from]) => to - from + 1);
  return lengths.reduce((sum, length) => sum + length, Number(more.replaceAll(",", "")));
}

/** A thread that waits to write `f`, which forty others read. */
async function crowd() {
  const { kernel, sys } = boot();
  await sys.put("f", "x");
  kernel.sharing = "exclusive";
  for (let i = 0; i < 40; i++) await kernel.spawn().open("f", "r");
  sys.open("f", "w");
  await settle();
  return kernel;
}

describe("a list that is cut short", () => {
  it("counts the blocks of a write that are scattered, and not their runs", async () => {
    const { kernel, sys, run } = openShell();
    for (let i = 0; i < 30; i++) await sys.put(i % 2 ? "kept" : "gone", bytes(512), { append: true });
    sys.delete("gone");
    const steps = [];
    kernel.steps.listen((step) => steps.push(step));
    const { stderr } = await run("trace on; head -c 51200 /dev/zero > big");
    const step = steps.find(({ call }) => call === "write");
    expect(countIn(explain(step).match(/blocks (.* more) were/)[1])).toBe(103);
    expect(countIn(stderr.match(/wrote (.* more)\]/)[1])).toBe(103);
  });

  it("tells the inspector how many blocks a call wrote, where it gets only the first", () => {
    const { kernel, sys } = boot();
    const inspector = new Inspector(kernel);
    sys.format(64);
    const [{ written, totals }] = inspector.update().calls;
    expect([written.length, totals.written]).toEqual([300, 1000]);
  });

  it("tells the inspector how many threads one waits for", async () => {
    const { on, count } = new Inspector(await crowd()).snapshot().threads[0].waiting;
    expect([on.length, count]).toEqual([16, 40]);
  });

  it("names the writer ahead in a queue, and no part of the crowd that it waits for", async () => {
    const kernel = await crowd();
    kernel.spawn().open("f", "w");
    await settle();
    expect(await openShell(kernel).out("ps | grep '^ *42 '")).toMatch(/open f w for root \(thread 1\)\n$/);
  });
});
