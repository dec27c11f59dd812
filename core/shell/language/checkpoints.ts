// Between two commands of a list, and between two rounds of a loop, a thread is easy to describe: it is as it was
// when that list or loop began, but for its position, its scope and little else. A race uses this to know a state again.

import { type Frame, hasBuffers, type ShellContext } from "../context.ts";
import { isTracing } from "../tracing.ts";

export interface Checkpoints {
  /** For what runs within the list or the loop. */
  frame: Frame;
  pass(position: number | string): void;
}

/** For one run of a list, or of a loop with its body. Undefined unless the thread has a scheduler. */
export function checkpointsIn(outer: Frame, round?: () => number): Checkpoints | undefined {
  const { shell, shell: { scheduler }, scope, depth = 0 } = outer;
  if (!scheduler || hasBuffers(outer)) return undefined;
  const [frame, { functionChanges }] = [{ ...outer, depth: depth + 1 }, scope];
  return {
    frame,
    pass: (position) =>
      scheduler.atCheckpoint?.(frame, () => {
        const fingerprint = scope.functionChanges === functionChanges ? scope.fingerprint : undefined;
        return fingerprint && JSON.stringify([depth, round?.(), position, besideScope(shell)]) + fingerprint;
      }),
  };
}

/** What else a thread's commands know without a call. */
function besideScope(shell: ShellContext): unknown[] {
  const { view, watched } = shell;
  return [view.self.name, view.descriptors().map(({ fd }) => fd), view.health, isTracing(shell), [
    ...watched,
  ]];
}
