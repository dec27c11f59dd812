// A thread that has been woken keeps its place in its file's queue until it runs. No state has that, but the steps do.

import type { State } from "../kernel/state.ts";
import type { Step } from "../kernel/step.ts";

/** Those that others may wait behind, each with the wait that it has left. The steps have led up to the state. */
export function wokenIn({ threads }: State, steps: Step[]): State["threads"] {
  const woken: State["threads"] = {};
  if (!Object.values(threads).some(({ wait }) => wait?.kind === "open")) return woken;
  for (const { tid, isSystemCall, tables } of steps) {
    for (const { table, before } of tables) {
      if (table !== "threads" || before?.wait?.kind !== "open") continue;
      const now = threads[before.tid];
      if (now && !now.wait) woken[now.tid] = { ...now, wait: before.wait };
    }
    if (isSystemCall) delete woken[tid];
  }
  return woken;
}
