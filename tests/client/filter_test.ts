// The filter follows a file, and not its name.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { makeFilter, picksCall } from "../../client/inspector/filter.ts";
import { Model } from "../../client/inspector/model.ts";
import { Playback } from "../../client/timeline/playback.ts";
import { atOnce } from "../../core/base/work.ts";
import { Inspector } from "../../core/inspect/inspector.ts";
import { History } from "../../core/timeline/history.ts";
import { unpackTimeline } from "../../core/timeline/timeline.ts";
import { openShell } from "../support/kernel.ts";

/** Each line makes one step, so the lines have the numbers of their steps. */
async function room(lines) {
  const { kernel, out } = openShell(undefined, { name: "Q" });
  const history = new History(kernel);
  const inspector = new Inspector(kernel, history);
  for (const line of lines) await out(line);
  expect(history.last).toBe(lines.length);
  const model = new Model(undefined);
  model.apply(inspector.snapshot());
  return {
    model,
    playback: new Playback(unpackTimeline(atOnce(history.packed({ title: "", role: "operator" })))),
  };
}

/** Shows each stop in turn, as the buttons do. */
function stopsOf(playback, { direction, filterText }) {
  const stops = [];
  playback.show(direction < 0 ? playback.last : 0);
  for (
    let at = direction < 0 ? playback.last + 1 : 0;
    (at = playback.neighbour(at, { direction, filterText }));
  ) {
    playback.show(at);
    stops.push(at);
  }
  return stops.sort((a, b) => a - b);
}

describe("the filter", () => {
  // The steps that it picks are marked with a +.
  const CASES = [
    ["a rename", "b", "+echo 1 > a; echo 2 > x; +echo 3 >> a; +mv a b; +echo 4 >> b"],
    ["several renames", "c", "+echo 1 > a; +mv a b; +echo 2 >> b; echo 3 > x; +mv b c; +echo 4 >> c"],
    ["a rename onto another file", "cfg", "+echo 1 > cfg; +echo 2 > t; echo 3 > x; +mv t cfg; echo 4 > t"],
    [
      "a name that is used before and after",
      "b",
      "echo 1 > a; rm a; +echo 2 > a; +mv a b; echo 3 > a; mv a x",
    ],
    ["a file that it has replaced on its way", "c", "echo 1 > b; +echo 2 > a; +mv a b; +mv b c"],
    ["a swap", "b", "+echo 1 > a; +mv a t; echo 2 > x; mv x a; echo 3 >> a; +mv t b"],
    [
      "its old name, until that is used again",
      "log",
      "+echo 1 > log; +mv log x; +echo 2 >> x; +echo 3 > log; echo 4 >> x",
    ],
    ["a whole name that it gets only later", "f1", "echo 1 > f10; +echo 2 > a; echo 3 >> f10; +mv a f1"],
  ];
  for (const [what, filterText, script] of CASES) {
    it(`follows a file through ${what}`, async () => {
      const lines = script.split("; ");
      const wanted = lines.flatMap((line, i) => line.startsWith("+") ? i + 1 : []);
      const { model, playback } = await room(lines.map((line) => line.replace("+", "")));
      for (const direction of [-1, 1]) expect(stopsOf(playback, { direction, filterText })).toEqual(wanted);
      playback.show(playback.last);
      for (const shown of [model, playback.model]) {
        const filter = makeFilter(shown, filterText);
        expect(shown.calls.value.filter((call) => picksCall(filter, call)).map(({ step }) => step)).toEqual(
          wanted,
        );
      }
    });
  }

  it("shows the file under the name that it had at the moment on show", async () => {
    const { playback } = await room(["echo 1 > a", "mv a b", "echo 2 > a"]);
    const picksAt = (position) => (playback.show(position), makeFilter(playback.model, "b").file("a"));
    expect([1, 3].map(picksAt)).toEqual([true, false]);
  });

  it("takes no file from before a format for a later one", async () => {
    const { playback } = await room(["echo 1 > a", "format -y 64", "echo 2 > a", "mv a b"]);
    expect(stopsOf(playback, { direction: -1, filterText: "b" })).toEqual([2, 3, 4]);
  });
});
