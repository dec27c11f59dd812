// The search makes many of the shell's calls in one order only. No other order of them may end in another way.

import { describe, it } from "#bdd";
import { expect } from "#expect";
import { outcomesIn } from "../../core/features/race/findings.ts";
import { Kernel } from "../../core/mod.ts";
import { openShell, seeded } from "../support/kernel.ts";
import { findingsFor, outcomeOfOrder, randomPlumbing, summary } from "../support/races.ts";

const PROGRAMS = Number(Deno.env.get("PROGRAMS") ?? (Deno.env.has("QUICK") ? 6 : 25));
const ORDERS = 30;

describe("a race with redirections and pipes", () => {
  it("lists the outcome of every random order of all its calls, and each schedule gives its own", async () => {
    let racy = 0;
    for (let seed = 1; seed <= PROGRAMS; seed++) {
      const [{ line, rules }, random] = [randomPlumbing(seed), seeded(seed)];
      const { sys } = openShell(Kernel.boot({ blocks: 30, rules }));
      const findings = await findingsFor(line, { sys, limits: { states: 2000 } });
      if (findings.gaveUp?.includes("2,000 states")) continue;
      expect([line, findings.gaveUp]).toEqual([line, undefined]);
      const listed = outcomesIn(findings).map(summary);
      for (const outcome of outcomesIn(findings).slice(0, 5)) {
        const [again] = outcomesIn(await findingsFor(line, { sys, schedule: outcome.schedule }));
        expect([line, summary(again)]).toEqual([line, summary(outcome)]);
      }
      for (let order = 0; order < ORDERS; order++) {
        // A thread that has made its call stands last, so this lets it run on for a while.
        const choose = (count) => random(1 + order % 8) > 0 ? count - 1 : random(count);
        const outcome = await outcomeOfOrder(line, { rules, choose });
        expect({ line, rules, missing: listed.includes(outcome) ? undefined : outcome }).toEqual({
          line,
          rules,
        });
      }
      if (listed.length > 1) racy++;
    }
    expect(racy).toBeGreaterThan(PROGRAMS / 3);
  });

  for (const line of ["touch f; { : > f; :; } & rm f", "exec 3> f; ( true & echo a ); exec 3>&-; rm f"]) {
    it(`tries each moment of a close that a call can see: ${line}`, async () => {
      const { outcomes } = JSON.parse(await openShell().out(`race --json '${line}'`));
      expect([...new Set(outcomes.map(({ stderr }) => stderr.includes("EBUSY")))].sort()).toEqual([
        false,
        true,
      ]);
    });
  }

  it("takes the rules as an option, and the pipes that its user has", async () => {
    const { out } = openShell();
    expect(await out("race --rules linux 'printf abc > f; x=$(open f w+); wc -c f'")).toContain("0 f");
    await out("open g w; pipe; write 5 ab; close 5");
    const { outcomes } = JSON.parse(await out("race --json 'read 4 1 > x & read 4 1 > y; wait'"));
    expect(outcomes.map(({ files }) => files.x + files.y).sort()).toEqual(["ab", "ba"]);
  });
});
