// The call that a thread of a race wants to make next, and which of several such calls may go first.

import { BYTES_SHOWN, callText, showArgument } from "../../inspect/call_view.ts";
import type { KernelInternals } from "../../kernel/internals.ts";
import type { Step } from "../../kernel/step.ts";

export interface Call {
  tid: number;
  /** A method of SysLib, or one of the `NO_SYSTEM_CALLS`. */
  name: string;
  args: unknown[];
  /** No outcome depends on when it is made, so it is made at once, and no schedule counts it. */
  isAutomatic: boolean;
  /** It is the exit of a thread in the foreground, and not of a job. */
  endsProgram: boolean;
  /** It is an exit that closes nothing. Its moment shows only to a call that `isProbing`. */
  isQuietExit: boolean;
  /** It can tell which threads have ended, and in which order. A look can tell the ids of entries too. */
  isProbing: boolean;
}

/** A look at the kernel's tables, as by `ps`, and a print into a buffer that threads share. */
export const NO_SYSTEM_CALLS = ["look", "print"];

/** These change nothing that a thread or an outcome can see. */
export function needsNoTurn(name: string): boolean {
  return name === "sleep" || name === "sync";
}

/** The call to make before anyone is asked, if there is one. The end of a program is one if nobody else can go. */
export function automaticAmong<Each extends Call>(calls: Each[]): Each | undefined {
  if (calls.length === 1 && calls[0].endsProgram) return calls[0];
  let first: Each | undefined;
  for (const call of calls) if (call.isAutomatic && (!first || call.tid < first.tid)) first = call;
  return first;
}

/** Such as `read(3, 1)`. */
export function describeCall({ name, args }: Call): string {
  if (name === "look") return `a look at the kernel, by ${args[0]}`;
  if (name === "exit") return "exit()";
  const shown = args.filter((arg) => typeof arg !== "object" || arg instanceof Uint8Array);
  if (name === "put") shown.splice(1, 0, (args[2] as { append?: boolean } | undefined)?.append ? "a" : "w");
  return callText(name === "readBytes" ? "read" : name, shown as Parameters<typeof callText>[1]);
}

/** What follows that text, right after the call has made its first step. */
export function resultIn(step: Step, kernel: KernelInternals): string {
  if (step.call === "exit") return "";
  if (!step.isSystemCall) return " waits";
  if (step.error) return ` = -1 ${step.error.code}`;
  if (step.call !== "read" || step.file === undefined || step.value === 0) return ` = ${step.value}`;
  const { inode, seekPtr } = kernel.threads.get(step.tid).entry(step.args[0] as number);
  const bytes = new Uint8Array(Math.min(step.value, BYTES_SHOWN + 1));
  kernel.fs.contents.read(inode, seekPtr - step.value, bytes);
  return ` = ${step.value}, and got ${showArgument(bytes)}`;
}
