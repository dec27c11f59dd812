// Waiting for the child threads that a command needs: those of a subshell, a pipeline or a program.

import { KILLED } from "../../kernel/thread_table.ts";
import type { Frame, Task } from "../context.ts";
import { TERMINAL } from "../streams/devices.ts";

export async function runInChild(task: Task, frame: Frame): Promise<number> {
  return await waitForChildren([await frame.shell.fork(task, frame)], frame);
}

/** Returns the status of the last. After a `failure`, or if a wait fails, it ends them all and throws that. */
export async function waitForChildren(
  tids: number[],
  { shell: { sys, view }, errors }: Frame,
  { failure }: { failure?: unknown } = {},
): Promise<number> {
  let status = 0;
  for (const tid of tids) {
    if (!failure && (status = await sys.wait(tid)) >= 0) {
      // What it has printed is cut short, so it must replace no file.
      if (status === KILLED) errors?.note(TERMINAL.stderr);
      continue;
    }
    failure ??= sys.error;
    if (view.thread(tid)) await sys.kill(tid);
    await sys.wait(tid);
  }
  if (failure) throw failure;
  return status;
}
