// What a thread waits for is data, and its end shows at once.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { makeFilter } from "../../client/inspector/filter.ts";
import { Model } from "../../client/inspector/model.ts";
import { makeScene } from "../../client/inspector/open_files/scene.ts";
import { Inspector } from "../../core/inspect/inspector.ts";
import { endsByItself, waitText } from "../../core/kernel/wait.ts";
import { boot, openShell, settle } from "../support/kernel.ts";

describe("a wait", () => {
  const LINES = {
    "sleep 100": ["sleep", true],
    "{ sleep 100; } | cat": ["read pipe:1", false],
    "x=$(sleep 100 &)": ["read pipe:1", false],
    "sleep 100 & wait": ["wait", false],
    "touch f; tail -f f": ["tail -f f", false],
  };
  for (const [line, expected] of Object.entries(LINES)) {
    it(`in ${line} tells whether it ends by itself`, async () => {
      const { kernel, sys, run } = openShell();
      const running = run(`{ ${line}; } &`);
      await settle();
      const waits = kernel.threads.all().flatMap(({ waiting }) => waiting ?? []);
      expect(waits.map((wait) => [waitText(wait), endsByItself(wait)])).toContainEqual(expected);
      sys.exit();
      await running;
    });
  }

  it("is over as its thread is woken", async () => {
    const { sys } = boot();
    const waiting = sys.waitFor({ kind: "input" }, new Promise(() => {}));
    expect(sys.tcb.waiting).toEqual({ kind: "input" });
    sys.tcb.wake();
    expect(sys.tcb.waiting).toBeUndefined();
    await waiting;
  });

  it("for a file is over by the time that the open before it returns", async () => {
    const { kernel, sys } = boot({ sharing: "exclusive" });
    const [fd, first, second] = [await sys.open("f", "w"), kernel.spawn(), kernel.spawn()];
    const opens = [first.open("f", "r").then(() => second.tcb.waiting), second.open("f", "r")];
    sys.close(fd);
    expect(await Promise.all(opens)).toEqual([undefined, 3]);
  });

  it("for a file is picked by the inspector's filter on that file", async () => {
    const { kernel, sys } = boot({ sharing: "exclusive" });
    const [fd, model] = [await sys.open("notes", "w"), new Model(undefined)];
    const opening = kernel.spawn().open("notes", "r");
    kernel.spawn();
    model.apply(new Inspector(kernel).snapshot());
    const { threads } = makeScene(model, { filter: makeFilter(model, "notes"), own: [] });
    expect(threads.map(({ thread }) => thread.tid)).toEqual([1, 2]);
    sys.close(fd);
    await opening;
  });
});
