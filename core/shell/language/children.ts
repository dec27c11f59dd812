// Waiting for the child threads that a command needs: those of a subshell, a pipeline or a program.

import type { Frame, Task } from "../context.ts";

/** A thread that `isFinal` has nothing else to do, and so takes the child's place, as after `exec` in Unix. */
export async function runInChild(
  task: Task,
  frame: Frame,
  { isFinal }: { isFinal: boolean },
): Promise<number> {
  if (!isFinal) return await waitForChildren([await frame.shell.fork(task, frame)], frame);
  const scope = frame.scope.copy(frame.shell.budget.reserve());
  return await task({ ...frame, scope }).finally(() => scope.close());
}

/** Returns the status of the last. After a `failure`, or if a wait fails, it ends them all and throws that. */
export async function waitForChildren(
  tids: number[],
  { shell: { sys, view } }: Frame,
  { failure }: { failure?: unknown } = {},
): Promise<number> {
  let status = 0;
  for (const tid of tids) {
    if (!failure && (status = await sys.wait(tid)) >= 0) continue;
    failure ??= sys.error;
    if (view.thread(tid)) await sys.kill(tid);
    await sys.wait(tid);
  }
  if (failure) throw failure;
  return status;
}
