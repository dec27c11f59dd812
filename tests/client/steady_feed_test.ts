import { describe, it } from "#bdd";
import { expect } from "#expect";
import { Model } from "../../client/inspector/model.ts";
import { steadyFeed } from "../../client/inspector/steady_feed.ts";
import { Inspector } from "../../core/inspect/inspector.ts";
import { Kernel } from "../../core/mod.ts";
import { until } from "../support/wait.ts";

/** `counts` gathers each number of threads and channels that a view would draw. */
function watched() {
  const kernel = Kernel.boot();
  const [inspector, model, sys] = [new Inspector(kernel), new Model(undefined), kernel.spawn()];
  const feed = steadyFeed(model);
  const update = () => feed(inspector.update());
  update();
  const counts = new Set();
  for (const table of [model.threads, model.channels]) {
    table.subscribe(() => counts.add(`${model.threads.peek().size} ${model.channels.peek().size}`));
  }
  return { kernel, model, sys, update, counts };
}

describe("the inspector's feed", () => {
  it("never shows a child or a pipe that is soon gone, and loses nothing that they did", async () => {
    const { kernel, model, sys, update, counts } = watched();
    const child = kernel.spawn({ parent: sys.tcb });
    child.write(await child.open("f", "w"), "hi");
    update();
    sys.pipe();
    child.exit();
    update();
    for (const fd of [3, 4]) sys.close(fd);
    await sys.open("g", "w");
    update();
    expect([...counts]).toEqual(["1 0"]);
    expect([...model.files.value.values()].map(({ name }) => name)).toEqual(["/", "f", "g"]);
    expect(model.touches.value.written).toContain(model.files.value.get(1).blocks[0]);
  });

  it("shows one that lasts", async () => {
    const { sys, update, counts } = watched();
    sys.pipe();
    update();
    await until(() => counts.has("1 2"));
  });
});
