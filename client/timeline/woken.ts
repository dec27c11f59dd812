// A thread that has been woken keeps its place in its file's queue until it runs. No state has that, but the steps do.

import type { ThreadRow } from "../../core/kernel/step.ts";
import { isFold } from "../../core/timeline/fold.ts";
import { indexAt, type Timeline } from "../../core/timeline/timeline.ts";

/** Those that others may wait behind at the timeline's position, by tid, each with the wait that it has left. */
export function wokenIn(timeline: Timeline): Record<number, ThreadRow> {
  const { steps, position, state: { threads } } = timeline;
  const woken: Record<number, ThreadRow> = {};
  if (!Object.values(threads).some(({ wait }) => wait?.kind === "open")) return woken;
  const hasRun = new Set<number>();
  for (let index = indexAt(timeline, position); index >= 0 && !isFold(steps[index]); index--) {
    const { tid, isSystemCall, tables } = steps[index];
    if (isSystemCall) hasRun.add(tid);
    for (const { table, before } of tables) {
      if (table !== "threads" || before?.wait?.kind !== "open" || hasRun.has(before.tid)) continue;
      const now = threads[before.tid];
      if (now && !now.wait) woken[now.tid] ??= { ...now, wait: before.wait };
    }
  }
  return woken;
}
