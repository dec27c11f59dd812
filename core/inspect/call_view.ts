// A step of a system call in words, as Activity and `trace` show it.

import type { Argument, Step, TableChange } from "../kernel/step.ts";
import { pipeName } from "../kernel/wait.ts";
import { withoutLinks } from "../text/links.ts";
import { escapeBytes, quote, ranges } from "../text/mod.ts";
import type { CallView, Naming } from "./views.ts";

export const BYTES_SHOWN = 16;

const LONGEST_NAME = 64;

export function callView({ tid, by, call, args, value, error, read, writes }: Step): CallView {
  return {
    tid,
    by,
    call: callText(call, error ? args.map(withoutLink) : args),
    value,
    error: error && { ...error, message: withoutLinks(error.message) },
    read: [...new Set(read)],
    written: [...new Set(writes.map(({ block }) => block))],
  };
}

/** Everyone sees a call that fails, and its user may have pasted a link in the place of a name. */
export function withoutLink<T extends Argument | undefined>(argument: T): T {
  return typeof argument === "string" ? withoutLinks(argument) as T : argument;
}

/** Such as `seek(3, 0, 0)`. */
export function callText(name: string, args: Argument[]): string {
  return `${name}(${args.map(showArgument).join(", ")})`;
}

/** A call of a timeline, which the inspector can go to and can pick by its file. */
export function numberedCall(
  call: Step,
  step: number | undefined,
): CallView {
  // A call that fails may have been given any text for a name.
  return {
    ...callView(call),
    step,
    file: call.file && withoutLinks(call.file).slice(0, LONGEST_NAME),
    channel: call.call === "pipe" ? call.tables.map(channelOf).find(Boolean) : call.channel,
    naming: namingIn(call),
  };
}

export function namingIn({ files }: Step): Naming | undefined {
  if (files.some(({ kind }) => kind === "format")) return {};
  // A rename deletes any file in its way before it deletes the old name.
  const [from, to] = ["delete", "create"].map((wanted) =>
    files.findLast(({ kind }) => kind === wanted)?.file
  );
  return from === undefined && to === undefined ? undefined : { from, to };
}

/** Such as `write(3, "x", 1) = 1  [blocks: wrote 5, 1]`. */
export function traceLine({ call, value, error, read, written }: CallView): string {
  const blocks = Object.entries({ read, wrote: written }).filter(([, blocks]) => blocks.length > 0)
    .map(([verb, blocks]) => `${verb} ${ranges(blocks, 12)}`).join("; ");
  const failure = error ? ` ${error.code} (${error.message})` : "";
  return `${call} = ${value}${failure}${blocks && `  [blocks: ${blocks}]`}`;
}

export function showArgument(argument: Argument): string {
  if (typeof argument === "number") return String(argument);
  if (typeof argument === "string") return quote(argument);
  return quote(escapeBytes(argument.subarray(0, BYTES_SHOWN))) + (argument.length > BYTES_SHOWN ? "…" : "");
}

/** The name of the pipe or the device that a change is about, if it is about one. */
export function channelOf(change: TableChange): string | undefined {
  if (change.table !== "channels" && change.table !== "unread") return undefined;
  const row = change.before ?? change.after!;
  return "device" in row && row.device || pipeName(row.pipe!);
}
