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
  const left = [...tids];
  let status = 0;
  while (!failure && left.length > 0) {
    if ((status = await sys.wait(left[0])) >= 0) left.shift();
    else failure = sys.error;
  }
  if (!failure) return status;
  // The last goes first, or it would take the end of its input for the real one.
  for (const tid of left.toReversed()) if (view.thread(tid)) await sys.kill(tid);
  for (const tid of left) await sys.wait(tid);
  throw failure;
}
