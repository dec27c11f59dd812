// Between two commands of a list, and between two rounds of a loop, a thread is easy to describe: it is as it was
// when that list or loop began, but for its position, its scope and little else. A race uses this to know a state again.

import type { Slot } from "../../inspect/kernel_view.ts";
import type { Frame, ShellContext } from "../context.ts";
import { isTracing } from "../tracing.ts";

export interface Checkpoints {
  /** For what runs within the list or the loop. */
  frame: Frame;
  pass(position: number | string): void;
}

/** For one run of a list, or of a loop with its body. Undefined unless the thread has a scheduler. */
export function checkpointsIn(outer: Frame, round?: () => number): Checkpoints | undefined {
  const { shell, shell: { scheduler }, scope, depth = 0 } = outer;
  // A `$(…)` holds results that are in no pipe and no scope.
  if (!scheduler || (outer.capture && !outer.capture.hasPipe)) return undefined;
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
  const { view, watched, redirected } = shell;
  const slots = view.slots();
  // The ids of entries depend on what other threads have done, so each is known by its first descriptor.
  const placeOf = ({ id }: Slot) => id > 0 ? slots.find((slot) => slot.id === id)?.fd : `${id}`;
  const descriptors = slots.map((slot) => [slot.fd, placeOf(slot), slot.mode, slot.name?.replace(/\d+/, "")]);
  return [view.self.name, descriptors, redirected.map(placeOf), view.health, isTracing(shell), [...watched]];
}
