// Folds: of the old steps of whoever makes the most, and of the steps that someone may not see.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import CRC32 from "crc-32";
import { Playback } from "../../client/timeline/playback.ts";
import { RoomPast } from "../../client/timeline/room_past.ts";
import { atOnce } from "../../core/base/work.ts";
import { stateOf } from "../../core/kernel/state.ts";
import { Kernel } from "../../core/mod.ts";
import { isFold, numbered } from "../../core/timeline/fold.ts";
import { BYTES_KEPT, History } from "../../core/timeline/history.ts";
import { lastOf, moveTo, stepAt, unpackTimeline } from "../../core/timeline/timeline.ts";
import { bytes, seeded } from "../support/kernel.ts";
import { runAtRandom } from "../support/tables.ts";

const packed = (history, options?) =>
  atOnce<Uint8Array>(history.packed({ title: "t", role: "operator" }, options));
const timelineOf = (history, options?) => unpackTimeline(packed(history, options));
const factsOf = ({ image, ...tables }) => ({ image: CRC32.buf(image), ...structuredClone(tables) });

/** Goes to each of the positions, backwards and then forwards. */
function expectStates(timeline, facts: Map<number, unknown>) {
  const positions = [...facts.keys()];
  for (const position of [...positions.toReversed(), ...positions]) {
    moveTo(timeline, position);
    expect([timeline.position, factsOf(timeline.state)]).toEqual([position, facts.get(position)]);
  }
}

describe("the steps that someone may see", () => {
  for (const seed of [1, 3, 4]) {
    it(`lead to the true state at each moment in sight, and to no other moment (seed ${seed})`, async () => {
      const kernel = Kernel.boot({ blocks: 120 });
      const history = new History(kernel);
      const facts = [factsOf(stateOf(kernel))];
      kernel.steps.listen(() => facts.push(factsOf(stateOf(kernel))));
      await runAtRandom(kernel, { seed, count: 500 });
      const [below, arrival] = [seeded(seed), history.last - 20];
      const moments = new Set(Array.from({ length: 21 }, (_, i) => arrival + i));
      for (let i = 0; i < 5; i++) {
        const [from, step] = [1 + below(arrival), 1 + below(arrival)];
        history.presented.add({ from, to: from + 3 });
        history.presented.addStep(step);
        for (const moment of [from, from + 1, from + 2, from + 3, step]) moments.add(moment);
      }
      const timeline = timelineOf(history, { sight: history.sightFrom(arrival) });
      expectStates(
        timeline,
        new Map([...moments].sort((a, b) => a - b).map((moment) => [moment, facts[moment]])),
      );
      expect(numbered(timeline.steps, timeline.first).filter(([number]) => !moments.has(number))).toEqual([]);
    });
  }
});

describe("a full history", () => {
  async function room() {
    const kernel = Kernel.boot({ blocks: 200 });
    const history = new History(kernel);
    const [lecturer, student] = [kernel.spawn(), kernel.spawn({ role: "member" })];
    for (const [name, sys] of Object.entries({ lecturer, student })) await sys.open(name, "w");
    const facts = new Map();
    /** The lecturer and the student each make a step that must stay. */
    function work() {
      for (const sys of [lecturer, student]) {
        sys.write(3, "x");
        facts.set(history.last, factsOf(stateOf(kernel)));
      }
    }
    return { kernel, history, lecturer, facts, work };
  }

  const HOGS = {
    "one loop that writes": async (kernel) => {
      const sys = kernel.spawn({ role: "member" });
      await sys.open("hog", "w");
      return (i) => i % 2 ? sys.write(3, bytes(40, i)) : sys.seek(3, 7 * i % 3000, 0);
    },
    "a loop in another terminal of the operator": (kernel) => {
      const sys = kernel.spawn();
      return () => sys.list();
    },
    "a loop that starts a job for each call": (kernel) => {
      const { tcb } = kernel.spawn({ role: "viewer" });
      return () => kernel.spawn({ role: "viewer", parent: tcb, endsWithParent: true }).exit();
    },
  };

  for (const [what, makeHog] of Object.entries(HOGS)) {
    it(`keeps everyone else's steps, and their true states, amid ${what}`, async () => {
      const { kernel, history, facts, work } = await room();
      const hog = await makeHog(kernel);
      for (let i = 0; history.last < 60_000; i++) i % 500 ? hog(i) : work();
      const timeline = timelineOf(history);
      expect(timeline.steps.length).toBeLessThan(31_500);
      expect([...facts.keys()].filter((number) => stepAt(timeline, number)?.call !== "write")).toEqual([]);
      expectStates(timeline, facts);
      const [[number, fact]] = facts;
      expect(factsOf(atOnce(history.stateAfter(number)))).toEqual(fact);
    });
  }

  it("keeps the lecturer's steps amid a crowd in which each makes fewer", async () => {
    const { kernel, history, lecturer } = await room();
    for (let i = 0; i < 1000; i++) lecturer.write(3, "x");
    while (history.last < 50_000) kernel.spawn({ role: "viewer" }).exit();
    const { steps } = timelineOf(history);
    expect([steps.filter(({ call }) => call === "write").length, steps.length < 31_500]).toEqual([
      1000,
      true,
    ]);
  });

  it("keeps the lecturer's steps amid a loop that rewrites a large file while others work", async () => {
    const kernel = Kernel.boot();
    const history = new History(kernel);
    const [lecturer, hog, student] = [
      kernel.spawn(),
      kernel.spawn({ role: "member" }),
      kernel.spawn({ role: "member" }),
    ];
    const facts = new Map();
    for (let i = 0; i < 200; i++) {
      if (i % 50 === 0) {
        await lecturer.put("n", `${i}`);
        facts.set(history.last, factsOf(stateOf(kernel)));
      }
      await hog.put("big", new Uint8Array(130_000).fill(1 + i));
      student.list();
    }
    const timeline = timelineOf(history);
    expect([...facts.keys()].map((number) => stepAt(timeline, number)?.file)).toEqual(["n", "n", "n", "n"]);
    expectStates(timeline, facts);
    expect(history.size).toBeLessThan(2 * (BYTES_KEPT + 2 * 512_000));
  });

  it("shows a fold for a step within it, also to a filter, and goes back from it in one step", async () => {
    const { kernel, history, work } = await room();
    work();
    const [before, hog] = [history.last, await HOGS["a loop in another terminal of the operator"](kernel)];
    for (let i = 0; i < 35_000; i++) hog();
    const playback = new Playback(timelineOf(history), "room");
    playback.show(before + 100);
    const end = playback.position.value;
    expect(playback.sentence.value).toMatch(/^The room no longer has/);
    playback.show(end - 1);
    expect(playback.position.value).toBe(before);
    expect(playback.neighbour(before, { direction: 1, filterText: "student" })).toBe(end);
  });

  it("stays small however long a loop goes on", async () => {
    const { kernel, history, work } = await room();
    work();
    const hog = await HOGS["one loop that writes"](kernel);
    for (let i = 0; i < 100_000; i++) hog(i);
    expect(timelineOf(history).steps.filter(isFold).length).toBeLessThan(5);
  });

  for (const [what, isKept] of [["folded", true], ["dropped", false]]) {
    it(`leaves a page that looks back its steps, and says how many were ${what} after them`, async () => {
      const kernel = Kernel.boot({ blocks: 200 });
      const history = new History(kernel);
      if (isKept) kernel.spawn();
      const hog = await HOGS["one loop that writes"](kernel);
      const past = new RoomPast((path) =>
        Promise.resolve(packed(history, { after: Number(path.match(/after=(\d+)/)?.[1] ?? -1) }))
      );
      const facts = new Map();
      for (const count of [100, 35_000, 10]) {
        for (let i = 0; i < count; i++) hog(i);
        facts.set(history.last, factsOf(stateOf(kernel)));
        const { timeline } = await past.upTo(history.last, { history: history.view, isOnShow: true });
        expect([timeline.first, lastOf(timeline)]).toEqual([1, history.last]);
        expectStates(timeline, facts);
      }
      const { timeline } = await past.upTo(1, { history: history.view, isOnShow: true });
      const [had] = facts.keys();
      expect(timeline.steps[had].notice).toMatch(/^The room no longer has [\d,]+ steps here/);
    });
  }
});
