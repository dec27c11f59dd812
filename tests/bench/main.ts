// `deno task bench [WORD…]` runs the benchmarks whose group or title has one of the words, or all.
// Servers run in processes of their own, with durability on. This process is the load, on loopback.

import { cpus } from "node:os";
import { table } from "../../core/text/mod.ts";
import { blockCosts } from "./block_costs.ts";
import { CHECK } from "./check.ts";
import { CLASSROOM } from "./classroom.ts";
import { FAIRNESS } from "./fairness.ts";
import { FOOTPRINT } from "./footprint.ts";
import { GROWTH } from "./growth.ts";
import { cleaningUp } from "./harness.ts";
import { RACES } from "./races.ts";
import { REWIND } from "./rewind.ts";
import { SPEED } from "./speed.ts";
import { TRICKS } from "./tricks.ts";

const isWanted = (title) => Deno.args.length === 0 || Deno.args.some((word) => title.includes(word));

function verdict(figure, { atLeast, atMost }) {
  if (atLeast !== undefined) return `at least ${atLeast}: ${figure >= atLeast ? "met" : "MISSED"}`;
  return atMost === undefined ? "no target" : `at most ${atMost}: ${figure <= atMost ? "met" : "MISSED"}`;
}

console.log(`Deno ${Deno.version.deno}, ${cpus().length} × ${cpus()[0].model}`);
for (
  const [group, benchmarks] of Object.entries<any[]>({
    speed: SPEED,
    footprint: FOOTPRINT,
    fairness: FAIRNESS,
    rewind: REWIND,
    races: RACES,
    classroom: CLASSROOM,
    growth: GROWTH,
    tricks: TRICKS,
    check: CHECK,
  })
) {
  for (const { title, target, run } of benchmarks.filter(({ title }) => isWanted(`${group} ${title}`))) {
    const { figure, detail, skipped } = await cleaningUp(run);
    console.log(`\n${group}: ${title}`);
    if (skipped) console.log(`  SKIPPED: ${skipped}`);
    else console.log(`  ${figure.toPrecision(3)}${target.unit} (${verdict(figure, target)}); ${detail}`);
  }
}
if (isWanted("block costs")) console.log(`\n${table(await blockCosts())}`);
Deno.exit();
