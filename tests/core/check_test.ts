// The judge of `threados check`, without Java: what it asks, what it accepts, and how it shrinks.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { folded, inBrief, shownMoves } from "../../core/features/check/java_text.ts";
import {
  close,
  format,
  made,
  nthName,
  open,
  read,
  REBOOT,
  remove,
  script,
  seek,
  times,
  write,
} from "../../core/features/check/moves.ts";
import { plan } from "../../core/features/check/plan.ts";
import { randomScripts } from "../../core/features/check/random_scripts.ts";
import { RULES, rulesOf } from "../../core/features/check/rules.ts";
import { test5Score, test5Steps } from "../../core/features/check/test5.ts";

async function isAsked(...moves) {
  const all = script(...moves);
  return (await plan(all)).at(-1)!.move === all.at(-1);
}

async function accepted(moves, values) {
  const { expected } = (await plan(script(...moves))).at(-1)!;
  return values.filter((value) => expected.accepts(value));
}

describe("the plan of a check", () => {
  it("never asks what the assignment leaves open", async () => {
    const [writer, reader] = [open("f", "w+"), [...made("f", 1), open("f", "r")]];
    const leftOpen = [
      [writer, open("f", "r", 1)],
      [reader, open("f", "a", 1)],
      [reader, remove("f")],
      [reader, format(48)],
      [reader, REBOOT[0]],
      [open("f", "a"), seek(0, 0)],
      [writer, close(), open("g", "w", 1), write(1)],
      [writer, write(136_705), close()],
      [open("f", "x"), open("f", "r")],
      [times(4, (n) => made(nthName(n), 115_000)), writer, write(15_000)],
    ];
    expect(await Promise.all(leftOpen.map((moves) => isAsked(...moves)))).toEqual(leftOpen.map(() => false));
    expect([await isAsked(reader, open("f", "r", 1)), await isAsked(writer, close(), write(1))]).toEqual([
      true,
      true,
    ]);
  });

  it("accepts each answer that an edition allows", async () => {
    const file = [open("f", "w+"), write(10)];
    expect(await accepted([...file, seek(11, 0)], [-1, 0, 10, 11])).toEqual([0, 10]);
    expect(await accepted([...file, seek(4, 0)], [-1, 0, 4])).toEqual([4]);
    expect(await accepted([...file, read(1)], [-1, 0, 1])).toEqual([-1, 0]);
    expect(await accepted([open("f", "r")], [-2, -1, 0, 3])).toEqual([-2, -1]);
    expect(await accepted([open("f", "w")], [-1, 2, 3, 31, 32])).toEqual([3, 31]);
    expect(await accepted([open("f", "w"), write(136_705)], [-1, 136_704, 136_705])).toEqual([-1, 136_704]);
    const files = (count) => [format(16), times(count, (n) => open(nthName(n), "w"))];
    expect([
      await accepted(files(15), [-1, 3]),
      await accepted(files(16), [-1, 3]),
      await accepted(files(17), [-1, 3]),
    ])
      .toEqual([[3], [-1, 3], [-1]]);
  });

  it("has every move of Test5 and of each rule's scripts, and each script touches its rule", async () => {
    const steps = await test5Steps();
    expect([steps.length, (await plan(steps.flat())).length]).toEqual([19, steps.flat().length]);
    for (const rule of RULES) {
      for (const moves of rule.scripts) {
        const planned = await plan(moves);
        expect([rule.id, planned.length, rulesOf(planned).includes(rule)]).toEqual([
          rule.id,
          moves.length,
          true,
        ]);
      }
    }
  });

  it("scores Test5 as the course's does, whose child gives up after a wrong read", () => {
    const passed = (wrong, step?) =>
      test5Score({ of: 19, wrong, end: step && { step, symptom: "hangs" } }).passed;
    expect([passed([]), passed([1, 12]), passed([18]), passed([1, 7], 7), passed([18], 18)]).toEqual([
      19,
      17,
      17,
      5,
      17,
    ]);
  });

  it("has the same random scripts each time, and they reach the index block and a reboot", async () => {
    expect(randomScripts()).toEqual(randomScripts());
    const touched = rulesOf((await Promise.all(randomScripts().map((moves) => plan(moves)))).flat()).map((
      { id },
    ) => id);
    for (const id of ["index-block", "overwrite", "delete", "reboot"]) expect(touched).toContain(id);
  });

  it("is shown with its rounds folded", async () => {
    const moves = shownMoves(await plan(script(times(5, (n) => made(nthName(n), 9)), remove("f01"))));
    expect(folded(moves)).toEqual([
      ...moves.slice(0, 3).map(inBrief),
      '… those 3 calls 4 more times, up to "f05"',
      'delete("f01")',
    ]);
  });
});
