// The call that a thread of a race wants to make next, and which of several such calls may go first.

import { callText } from "../../call_view.ts";
import type { Step } from "../../kernel/step.ts";
import { STDERR } from "../../kernel/terminal.ts";

export interface Call {
  tid: number;
  /** A method of SysLib, or one of the `NO_SYSTEM_CALLS`. */
  name: string;
  args: unknown[];
  /** No outcome depends on when it is made, so it is made at once, and no schedule counts it. */
  isAutomatic: boolean;
}

/** A look at the kernel's tables, as by `ps`, and a print into a buffer that jobs share. */
export const NO_SYSTEM_CALLS = ["look", "print"];

/** These change nothing that a thread or an outcome can see. */
export function needsNoTurn(name: string, [fd]: unknown[]): boolean {
  return name === "sleep" || name === "sync" || (name === "write" && fd === STDERR);
}

/** Plain data, which stays as it is when the thread goes on. */
export function callOf(
  { tid, name, args }: Omit<Call, "isAutomatic">,
  { waitsFreely }: { waitsFreely: boolean },
): Call {
  return {
    tid,
    name,
    args: name === "exec" ? [] : args.map((arg) => arg instanceof Uint8Array ? arg.slice() : arg),
    isAutomatic: name === "exec" || name === "setName" || (["wait", "join"].includes(name) && waitsFreely),
  };
}

/** The call to make before anyone is asked, if there is one. The end of the only thread that can go is one too. */
export function automaticAmong<Each extends Call>(calls: Each[]): Each | undefined {
  if (calls.length === 1 && calls[0].name === "exit") return calls[0];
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

/** What follows that text, once the call has made its first step. */
export function resultIn(step: Step | undefined): string {
  if (!step || step.call === "exit") return "";
  return step.isSystemCall ? ` = ${step.value}${step.error ? ` ${step.error.code}` : ""}` : " waits";
}
