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

/** `ends` has each line's last step, and `linesOf` tells which lines, from 1, made some steps. */
async function room(lines) {
  const { kernel, out } = openShell(undefined, { name: "Q" });
  const history = new History(kernel);
  const inspector = new Inspector(kernel, history);
  const ends = [];
  for (const line of lines) {
    await out(line);
    ends.push(history.last);
  }
  const model = new Model(undefined);
  model.apply(inspector.snapshot());
  return {
    model,
    playback: new Playback(unpackTimeline(atOnce(history.packed({ title: "", role: "operator" })))),
    ends,
    linesOf: (steps) => [...new Set(steps.map((step) => ends.findIndex((end) => step <= end) + 1))],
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
  // The lines whose steps it picks are marked with a +.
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
      const { model, playback, linesOf } = await room(lines.map((line) => line.replace("+", "")));
      for (const direction of [-1, 1]) {
        expect(linesOf(stopsOf(playback, { direction, filterText }))).toEqual(wanted);
      }
      playback.show(playback.last);
      for (const shown of [model, playback.model]) {
        const filter = makeFilter(shown, filterText);
        const calls = shown.calls.value.filter((call) => picksCall(filter, call));
        expect(linesOf(calls.map(({ step }) => step))).toEqual(
          wanted,
        );
      }
    });
  }

  it("shows the file under the name that it had at the moment on show", async () => {
    const { playback, ends } = await room(["echo 1 > a", "mv a b", "echo 2 > a"]);
    const picksAt = (position) => (playback.show(position), makeFilter(playback.model, "b").file("a"));
    expect([ends[0], ends[2]].map(picksAt)).toEqual([true, false]);
  });

  it("picks a pipe by its whole name, from the call that makes it to the end of its last holder", async () => {
    const others = "open a w; open a r; open a r; open a r; open a r; open a r; open a r; open a r; pipe";
    const lines = ["pipe", others, "write 4 hi", "write 14 no", "(:)", "close 3", "dup2 5 4", "write 4 x"];
    const { model, playback, linesOf } = await room(lines);
    for (const direction of [-1, 1]) {
      expect(linesOf(stopsOf(playback, { direction, filterText: "pipe:1" }))).toEqual([1, 3, 5, 6, 7]);
    }
    const filter = makeFilter(model, "pipe:1");
    expect(model.calls.value.filter((call) => picksCall(filter, call)).map(({ call }) => call))
      .toEqual(["pipe(3, 4)", 'write(4, "hi", 2)', "close(3)"]);
  });

  it("takes no file from before a format for a later one", async () => {
    const { playback, linesOf } = await room(["echo 1 > a", "format -y 64", "echo 2 > a", "mv a b"]);
    expect(linesOf(stopsOf(playback, { direction: -1, filterText: "b" }))).toEqual([2, 3, 4]);
  });
});
