// The call that a thread of a race wants to make next, and which of several such calls may go first.

import { concat } from "../../base/bytes.ts";
import { FileTableEntry } from "../../fs/file_table.ts";
import { BYTES_SHOWN, callText, showArgument } from "../../inspect/call_view.ts";
import type { KernelInternals } from "../../kernel/internals.ts";
import type { Step } from "../../kernel/step.ts";
import type { Deed } from "../../shell/terminal.ts";
import type { Detail } from "./detail.ts";

export interface NextCall {
  tid: number;
  /** It is plain data. */
  deed: Deed;
  /** No outcome depends on when it is made, so it is made at once, and no schedule counts it. */
  isAutomatic: boolean;
  /** Present if only a call that `sees` this much can tell when it is made. */
  showsIn: Detail | undefined;
  sees: Detail | undefined;
  isInForeground: boolean;
}

/** A copy that stays as it is when the thread goes on. */
export function copyOf(deed: Deed): Deed {
  // In the search a child runs no program. Its calls come from there, as its parent's do.
  if (deed.call === "exec") {
    return { call: deed.call, name: deed.name, endsWithParent: true, passesOn: deed.passesOn };
  }
  if (deed.call === "rawread") return { ...deed, buffer: deed.buffer.slice() };
  return "data" in deed ? { ...deed, data: deed.data.slice() } : deed;
}

export function makesNoStep(deed: Deed): deed is Extract<Deed, { call: "look" | "print" }> {
  return deed.call === "look" || deed.call === "print";
}

/** The call to make before anyone is asked, if there is one. The end of a program is one if nobody else can go. */
export function automaticAmong<Each extends NextCall>(calls: Each[]): Each | undefined {
  if (calls.length === 1 && calls[0].deed.call === "exit" && calls[0].isInForeground) return calls[0];
  let first: Each | undefined;
  for (const call of calls) if (call.isAutomatic && (!first || call.tid < first.tid)) first = call;
  return first;
}

/** Such as `read(3, 1)`. */
export function describeCall({ deed }: NextCall): string {
  if (deed.call === "look") return `a look at the kernel, by ${deed.command}`;
  if (deed.call === "exit") return "exit()";
  if (deed.call === "pipe") return "pipe()";
  const { call, ...args } = deed;
  const isShown = (arg: unknown) =>
    typeof arg === "string" || typeof arg === "number" || arg instanceof Uint8Array;
  return callText(call, Object.values(args).filter(isShown));
}

/** What follows that text, right after the call has made its first step. */
export function resultIn(step: Step, kernel: KernelInternals): string {
  if (step.call === "exit") return "";
  if (!step.isSystemCall) return " waits";
  if (step.error) return ` = -1 ${step.error.code}`;
  if (step.call !== "read" || step.value === 0) return ` = ${step.value}`;
  const pieces = step.tables.flatMap(({ table, before }) => table === "unread" ? [before!.bytes] : []);
  if (pieces.length > 0) {
    return ` = ${step.value}, and got ${showArgument(concat(pieces).subarray(0, step.value))}`;
  }
  const entry = kernel.threads.get(step.tid).fds.at(step.args[0] as number);
  if (!(entry instanceof FileTableEntry)) return ` = ${step.value}`;
  const { inode, seekPtr } = entry;
  const bytes = new Uint8Array(Math.min(step.value, BYTES_SHOWN + 1));
  kernel.fs.contents.read(inode, seekPtr - step.value, bytes);
  return ` = ${step.value}, and got ${showArgument(bytes)}`;
}
