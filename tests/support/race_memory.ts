// Races the line that is its argument, and prints by how many bytes the memory in use has exceeded what was counted.

import { Kernel } from "../../core/mod.ts";
import { findingsFor } from "./races.ts";

const MIB = 2 ** 20;

function used() {
  (globalThis as any).gc();
  const { heapUsed, external } = Deno.memoryUsage();
  return heapUsed + external;
}

const sys = Kernel.boot().spawn({ role: "operator" });
const before = used();
let [held, turns, uncounted] = [0, 0, 0];
const { gaveUp } = await findingsFor(Deno.args[0], {
  sys,
  limits: { memory: 16 * MIB },
  reserve() {
    let size = 0;
    return { resize: (bytes) => [held, size] = [held + bytes - size, bytes] };
  },
  takeTurn() {
    if (++turns % 100 === 0) uncounted = Math.max(uncounted, used() - before - held);
    return Promise.resolve();
  },
});
console.log(JSON.stringify({ gaveUp, uncounted }));
