// Runs the course's test programs, for `l Test5` and `l Test7`.

import { inTurns } from "../../base/work.ts";
import { BLOCK_SIZE, DEFAULT_BLOCKS } from "../../disk/block_device.ts";
import { KernelView } from "../../inspect/kernel_view.ts";
import { Kernel } from "../../kernel/kernel.ts";
import type { Terminal } from "../../kernel/terminal.ts";
import { Checklist } from "../../programs/checklist.ts";
import { runTest5 } from "../../programs/test5.ts";
import { runTest7 } from "../../programs/test7.ts";
import { TestRun } from "../../programs/test_run.ts";
import { Status, UsageError } from "../errors.ts";
import type { Invocation } from "../invocation.ts";
import { isTracing, traceOf } from "../tracing.ts";

export const COURSE_TESTS = [
  { name: "Test5", summary: "the course's test of the eight calls", run: runTest5 },
  { name: "Test7", summary: "the course's test of inherited descriptors", run: runTest7 },
] as const;

/** A test erases the disk in its first instant, so without a pause no Ctrl-C could come in time. */
const SECOND_THOUGHTS_MS = 500;

export async function* runCourseTest(
  { name, run: runTest }: typeof COURSE_TESTS[number],
  { thisDisk }: { thisDisk: boolean },
  invocation: Invocation,
): AsyncGenerator<Uint8Array> {
  const { sys, view, shell } = invocation;
  if (shell.scheduler) throw new UsageError(`${name} is no program of the shell, so it cannot be raced`);
  if (thisDisk) {
    if (view.ruleSet === "linux") {
      throw new UsageError(`${name} tests the assignment's rules; type rules threados first`);
    }
    view.requireFormattable({ files: 48 });
    shell.audience?.remark("about to erase the room's disk; Ctrl-C stops it");
    sys.must(await sys.sleep(SECOND_THOUGHTS_MS));
    view.requireFormattable({ files: 48 });
  } else invocation.reserve().resize(DEFAULT_BLOCKS * BLOCK_SIZE);
  /** What the test prints, and between those bytes the lines of a trace. */
  const printed: (Uint8Array | string)[] = [];
  const terminal: Terminal = {
    write: (_, bytes) => printed.push(bytes),
    pace: () => shell.budget.pace(),
  };
  const program = thisDisk
    ? sys.spawnAfterSnapshot(name.toLowerCase(), { name, terminal })
    : Kernel.boot({ sharing: view.sharing }).spawn({ name, terminal });
  const [isTraced, { tid }] = [isTracing(shell), new KernelView(program).self];
  const run = isTraced || shell.audience
    ? new TestRun(program, (step) => isTraced && printed.push(traceOf(step, tid)))
    : undefined;
  try {
    // The program is on another kernel or has no parent, so it is up to us to end it with this command.
    const wait = { kind: "work", command: name, description: name } as const;
    const testing = sys.waitFor(wait, runTest(new Checklist(program, run)));
    if (!await testing.finally(() => program.exit())) invocation.status = Status.failed;
    shell.audience?.offer({ kind: "run", title: name }, await inTurns(run!.packed(name), () => shell.pace()));
  } finally {
    run?.close();
  }
  for (const piece of printed) {
    if (typeof piece === "string") shell.inform(piece);
    else yield piece;
  }
}
