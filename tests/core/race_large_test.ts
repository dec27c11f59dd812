// A large search does not stop a thread before a seek that nobody can see, and any search forgets a variable that is
// about to be overwritten. Neither may cost an outcome.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { outcomesIn } from "../../core/features/race/findings.ts";
import { Kernel } from "../../core/mod.ts";
import { openShell, seeded } from "../support/kernel.ts";
import {
  counter,
  findingsFor,
  outcomeOfOrder,
  outcomesOfEveryOrder,
  randomSeeking,
  summary,
} from "../support/races.ts";

const PROGRAMS = Number(Deno.env.get("PROGRAMS") ?? (Deno.env.has("QUICK") ? 15 : 40));
const ORDERS = 10;

const AS_LARGE = { smallSearch: 0 };

const summariesOf = (findings) => [...new Set(outcomesIn(findings).map(summary))].sort();

async function expectReplays(line, { sys, findings }) {
  for (const outcome of outcomesIn(findings).slice(0, 10)) {
    const [again] = outcomesIn(await findingsFor(line, { sys, schedule: outcome.schedule }));
    expect([line, summary(again), again.stdout]).toEqual([line, summary(outcome), outcome.stdout]);
  }
}

describe("a large search", () => {
  const SIZES = [[4, 2, 24_000], [3, 3, 9000], [2, 10, 24_000]];
  for (const [threads, times, mostStates] of SIZES) {
    it(`completes ${threads} threads that each add 1 in ${times} rounds`, async () => {
      const { sys } = openShell();
      const line = `{ ${
        counter({ threads, times }).replace("printf 0", "printf 10").replace("$fd 1)", "$fd 2)")
      } }`;
      const findings = await findingsFor(line, { sys, limits: { seconds: Infinity } });
      expect(findings.gaveUp).toBeUndefined();
      expect(findings.stateCount).toBeLessThan(mostStates);
      expect(outcomesIn(findings).map(({ files: [[, count]] }) => Number(count) - 10))
        .toEqual(Array.from({ length: threads * times - 1 }, (_, i) => i + 2));
      await expectReplays(line, { sys, findings });
    });
  }

  it("finds what a small one finds, and what random orders of all calls give, on random programs", async () => {
    const seen = { compared: 0, reduced: 0, endless: 0 };
    for (let seed = 1; seed <= PROGRAMS; seed++) {
      const [{ line, rules }, random] = [randomSeeking(seed), seeded(seed)];
      const { sys } = openShell(Kernel.boot({ blocks: 30, rules }));
      const small = await findingsFor(line, { sys, limits: { states: 3000 } });
      if (small.gaveUp && !small.endless) continue;
      const findings = await findingsFor(line, { sys, limits: AS_LARGE });
      // Of the variants that only reorder return values, a large search keeps fewer.
      const essence = (findings) => ({
        line,
        isEndless: Boolean(findings.gaveUp),
        outcomes: findings.groups.map(({ outcomes: [{ group }] }) => group).sort(),
      });
      expect(essence(findings)).toEqual(essence(small));
      await expectReplays(line, { sys, findings });
      seen.compared++;
      if (findings.stateCount < small.stateCount) seen.reduced++;
      if (findings.endless) seen.endless++;
      if (findings.hasMoreVariants || small.hasMoreVariants) continue;
      const listed = summariesOf(findings);
      expect([line, listed]).toEqual([line, summariesOf(small)]);
      for (let order = 0; order < ORDERS && !/until|lsof/.test(line); order++) {
        const choose = (count) => random(1 + order % 4) > 0 ? count - 1 : random(count);
        const outcome = await outcomeOfOrder(line, { rules, choose });
        expect([line, listed]).toEqual([line, expect.arrayContaining([outcome])]);
      }
    }
    expect(seen.compared).toBeGreaterThan(PROGRAMS / 2);
    expect(seen.endless).toBeGreaterThan(0);
    expect(seen.reduced).toBeGreaterThan(PROGRAMS / 5);
  });

  const SHORT = {
    "a seek on a shared entry": "{ write 3 A; seek 3 0; } & write 3 B",
    "a seek to the end": "{ open a w+; write 4 A; seek 4 0 end; } & write 3 BBBB",
    "a seek that the file's length limits": "{ open a w+; write 4 A; seek 4 3; } & write 3 BBBB",
    "a seek that a kill can prevent": "{ open a r; seek 4 0; } & kill $!",
    "a seek that an exit can prevent": "p=$(pipe); { open a r; seek 6 0; read 4 1; } & exit",
    "a variable that is used before it is overwritten":
      "{ n=$(read 3 1); seek 3 0; n=$(read 3 $n); echo $n; } & seek 3 1",
  };
  for (const [what, threads] of Object.entries(SHORT)) {
    it(`agrees with a search that skips no order on ${what}`, async () => {
      const line = `printf 12 > a; fd=$(open a w+); ${threads}`;
      const { sys } = openShell(Kernel.boot({ blocks: 30 }));
      const listed = summariesOf(await findingsFor(line, { sys, limits: AS_LARGE }));
      expect(listed).toEqual(await outcomesOfEveryOrder(line, { sharing: "unix", most: 3000 }));
      expect(listed.length).toBeGreaterThan(1);
    });
  }

  it("tries the other threads beside one that only seeks, for ever", async () => {
    const line = "{ fd=$(open a w); while true; do seek 3 0; done > /dev/null; } & echo a";
    const { sys } = openShell();
    expect((await findingsFor(line, { sys, limits: AS_LARGE })).gaveUp).toContain("it never ends");
    const { gaveUp, groups } = await findingsFor(`${line}; kill $!`, { sys, limits: AS_LARGE });
    expect([gaveUp, groups.length]).toEqual([undefined, 2]);
  });
});
