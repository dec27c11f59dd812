// Which shells print the system calls behind their commands.

import { callView, traceLine } from "../inspect/call_view.ts";
import type { Step } from "../kernel/step.ts";
import type { ShellContext } from "./context.ts";

/** Each with the function that stops it. */
const tracing = new WeakMap<ShellContext, () => void>();

export function isTracing(shell: ShellContext): boolean {
  return tracing.has(shell) || (shell.waitingParent !== undefined && isTracing(shell.waitingParent));
}

/** The calls of a program or a subshell are behind the command too. */
export function setTracing(shell: ShellContext, isOn: boolean): void {
  tracing.get(shell)?.();
  tracing.delete(shell);
  if (!isOn) return;
  const own = shell.view.self.tid;
  const show = (step: Step) =>
    (step.tid === own || shell.isPartOfLine(step.tid)) && shell.inform(traceOf(step, own));
  tracing.set(shell, shell.view.trace(show));
}

/** A call of any thread but `own` has its tid in front. */
export function traceOf(step: Step, own: number): string {
  return `${step.tid === own ? "" : `[${step.tid}] `}${traceLine(callView(step))}\n`;
}
