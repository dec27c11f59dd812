// Between two commands of a list, and between two rounds of a loop, a thread is easy to describe: it is as it was
// when that list or loop began, but for its position and its scope. A race uses this to know a state again.

import { type Frame, hasBuffers } from "../context.ts";

export interface Checkpoints {
  /** For what runs within the list or the loop. */
  frame: Frame;
  pass(position: number | string): void;
}

/** For one run of a list, or of a loop with its body. Undefined unless someone observes the thread. */
export function checkpointsIn(outer: Frame, round?: () => number): Checkpoints | undefined {
  const { shell: { terminal: { observer } }, scope, depth = 0 } = outer;
  if (!observer || hasBuffers(outer)) return undefined;
  const [frame, { functionChanges }] = [{ ...outer, depth: depth + 1 }, scope];
  return {
    frame,
    pass(position) {
      observer.atCheckpoint(frame, () => {
        const fingerprint = scope.functionChanges === functionChanges ? scope.fingerprint : undefined;
        return fingerprint && `${depth} ${round?.()} ${position} ${fingerprint}`;
      });
    },
  };
}
