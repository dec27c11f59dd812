// A private copy of a kernel.

import { atOnce } from "../../core/base/work.ts";
import { kernelIn } from "../../core/kernel/kernel.ts";
import { perform } from "../../core/kernel/perform.ts";
import { stateOf } from "../../core/kernel/state.ts";
import { SystemError } from "../../core/mod.ts";
import { History } from "../../core/timeline/history.ts";
import { moveTo } from "../../core/timeline/timeline.ts";
import { bytes, seeded } from "../support/kernel.ts";
import { describe, it } from "#bdd";
import { expect } from "#expect";
import { peek } from "../../core/inspect/layout.ts";
import { Kernel } from "../../core/mod.ts";
import { crowdedImage } from "../support/damage.ts";
import { boot, outcome, text } from "../support/kernel.ts";
import { runAtRandom, tablesOf } from "../support/tables.ts";

const enter = (kernel, tid): any => kernel.enter(tid);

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
    expect(next.tcb.fds.at(await next.open("f", "r")).id).toBe(3);
  });

  it("of a damaged disk can be read, and not written", async () => {
    const copy = Kernel.boot({ image: await crowdedImage() }).copy();
    const sys = copy.spawn();
    expect(peek(copy, "f1")[0]).toBe(7);
    expect(await outcome(sys, sys.put("new", ""))).toBe("EROFS");
  });
});

/** Each is called at the moment that is to be copied, and returns what makes the copy later. */
const WAYS = {
  "kernel.copy()": (kernel) => {
    const copy = kernel.copy();
    return () => copy;
  },
  "a kernel of its state": (kernel) => {
    const state = stateOf(kernel);
    return () => kernelIn(state);
  },
  "a kernel of the past": (_, history) => {
    const { last } = history;
    return () => kernelIn(atOnce(history.stateAfter(last)));
  },
  "a kernel of a timeline that went back and forth": (_, history) => {
    const { last } = history;
    return () => {
      const timeline = history.timeline({ title: "", role: "operator" });
      for (const position of [0, last]) moveTo(timeline, position);
      return kernelIn(timeline.state);
    };
  },
};

/** Calls of every kind that needs no terminal and no clock. */
function randomCall(below, tids) {
  const pick = (items) => items[below(items.length)];
  const [name, fd, tid] = [pick(["a", "b"]), 3 + below(3), 1 + below(tids.at(-1) + 1)];
  const data = bytes(below(700), below(200));
  return pick([
    { call: "open", name, mode: pick(["r", "w", "w+", "a"]) },
    { call: "open", name, mode: "a" },
    { call: "read", fd, length: below(20) },
    { call: "write", fd, data },
    { call: "seek", fd, offset: below(600), whence: below(3) },
    { call: pick(["close", "fsize", "dup"]), fd },
    { call: "dup2", fd, to: 3 + below(3) },
    { call: pick(["delete", "stat"]), name },
    pick([{ call: "rename", from: name, to: "b" }, { call: "put", name, mode: "w", data }, { call: "list" }]),
    { call: "exec", name: "child", endsWithParent: below(2) === 0 },
    { call: "exec", name: "child" },
    { call: "exit", status: below(9), leavesJobs: below(2) === 0 },
    { call: "join" },
    { call: pick(["wait", "wait", "kill"]), tid },
  ]);
}

/** What the calls return. One that has to wait is interrupted. */
async function answersOf(kernel, { seed, count }) {
  const [below, answers] = [seeded(seed), []];
  for (let i = 0; i < count; i++) {
    if (kernel.threads.all().length === 0) kernel.spawn();
    const tids = kernel.threads.all().map(({ tid }) => tid);
    const [sys, call] = [kernel.enter(tids[below(2) * below(tids.length)]), randomCall(below, tids)];
    const result = perform(sys, call);
    if (sys.tcb.waiting) sys.tcb.failWait(new SystemError("EINTR", "interrupted"));
    answers.push([call.call, await outcome(sys, result)]);
  }
  return answers;
}

for (const [way, prepare] of Object.entries(WAYS)) {
  describe(way, () => {
    it("joins a child that had ended, and does not give its tid out again", async () => {
      const { kernel, sys } = boot();
      const history = new History(kernel);
      kernel.spawn({ parent: sys.tcb }).exit();
      const makeCopy = prepare(kernel, history);
      await sys.join();
      kernel.spawn();
      const copy = makeCopy();
      expect(await copy.enter(1).join()).toBe(2);
      expect(copy.spawn().tcb.tid).toBe(3);
    });

    it("joins children in the order in which they ended", async () => {
      const { kernel, sys } = boot();
      const history = new History(kernel);
      const children = [1, 2, 3].map(() => kernel.spawn({ parent: sys.tcb }));
      for (const child of [1, 2, 0]) children[child].exit();
      const makeCopy = prepare(kernel, history);
      await sys.wait(4);
      const copy = makeCopy().enter(1);
      expect([await copy.join(), await copy.join(), await copy.join()]).toEqual([3, 4, 2]);
    });

    it("answers seeded random calls as the original does", async () => {
      for (let seed = 1; seed <= 40; seed++) {
        const kernel = Kernel.boot({ blocks: 30, inodes: 8, sharing: seed % 2 ? "unix" : "exclusive" });
        const history = new History(kernel);
        await answersOf(kernel, { seed, count: 80 });
        const [makeCopy, later] = [prepare(kernel, history), { seed: seed + 100, count: 60 }];
        const answers = await answersOf(kernel, later);
        const copy = makeCopy();
        expect(await answersOf(copy, later)).toEqual(answers);
        expect(tablesOf(copy)).toEqual(tablesOf(kernel));
        expect(copy.image.toHex()).toBe(kernel.image.toHex());
      }
    });
  });
}
