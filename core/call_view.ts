// A step of a system call in words, as Activity and `trace` show it.

import { escapeBytes, quote } from "./text.ts";
import type { CallView } from "./views.ts";

/** The part of a step that is shown. */
interface Call extends Pick<CallView, "tid" | "by" | "call" | "value" | "error" | "read"> {
  args: (string | number | Uint8Array)[];
  writes: { block: number }[];
}

const BYTES_SHOWN = 16;

export function callView({ tid, by, call, args, value, error, read, writes }: Call): CallView {
  return {
    tid,
    by,
    call: `${call}(${args.map(showArgument).join(", ")})`,
    value,
    error,
    read: [...new Set(read)],
    written: [...new Set(writes.map(({ block }) => block))],
  };
}

function showArgument(argument: Call["args"][number]): string {
  if (typeof argument === "number") return String(argument);
  if (typeof argument === "string") return quote(argument);
  return quote(escapeBytes(argument.subarray(0, BYTES_SHOWN))) + (argument.length > BYTES_SHOWN ? "…" : "");
}
