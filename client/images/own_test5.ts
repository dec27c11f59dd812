// Runs our Test5 in this page, so that a student can compare a step of it with their own disk.

import { atOnce } from "../../core/base/work.ts";
import { Kernel } from "../../core/kernel/kernel.ts";
import { Checklist } from "../../core/programs/checklist.ts";
import { runTest5 } from "../../core/programs/test5.ts";
import { TestRun } from "../../core/programs/test_run.ts";
import { unpackTimeline } from "../../core/timeline/timeline.ts";
import { Playback } from "../timeline/playback.ts";

export async function playbackOfTest5(): Promise<Playback> {
  const sys = Kernel.boot().spawn({ name: "Test5" });
  const run = new TestRun(sys, () => {});
  await runTest5(new Checklist(sys, run));
  return new Playback(unpackTimeline(atOnce(run.packed("Test5"))));
}
