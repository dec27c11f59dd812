// dash is the judge of what a program or a typed line means: its output, its status, its files, and whether it has errors.

import { it } from "#bdd";
import { expect } from "#expect";
import { atOurPrompt, describeWithDash, inDash, inOurShell } from "../support/dash.ts";
import { readProjectFile } from "../support/platform.ts";
import { randomProgram } from "../support/programs.ts";

const RANDOM_PROGRAMS = Deno.env.has("QUICK") ? 20 : 200;
const CASES = readProjectFile("tests/core/dash_cases.txt").split(/^### (.*)\n/m).slice(1);

for (const [what, inOurs] of [["a program", inOurShell], ["a typed line", atOurPrompt]] as const) {
  const requireSame = async (program) =>
    expect({ program, ...await inOurs(program) }).toEqual({ program, ...inDash(program) });

  describeWithDash(`${what} does what it does in dash`, () => {
    for (let i = 0; i < CASES.length; i += 2) it(CASES[i], () => requireSame(CASES[i + 1]));

    it("in seeded random programs", async () => {
      for (let seed = 1; seed <= RANDOM_PROGRAMS; seed++) await requireSame(randomProgram(seed));
    });
  });
}
