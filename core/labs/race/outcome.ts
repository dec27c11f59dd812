// How one order of a race ends: what the program has printed, and what has become of the files.

import type { FileSystem } from "../../fs/file_system.ts";
import type { Step } from "../../kernel/step.ts";
import { textOf } from "../../shell/raw_text.ts";

export interface Outcome {
  stdout: string;
  /** Those that it has made or written to, by name. A file that was there before and is gone has null. */
  files: [name: string, text: string | null][];
  /** The cycle of the first wait that the kernel has refused. */
  deadlock?: string;
  /** Two orders have the same outcome if they have the same key. */
  key: string;
}

/** What the steps so far mean for the outcome, beside the bytes on the disk. */
export interface Traces {
  /** In alphabetical order. After a format, "/" is among them. */
  readonly touched: readonly string[];
  readonly deadlock?: string;
}

export const NO_TRACES: Traces = { touched: [] };

export function withStep(traces: Traces, { files, error }: Step): Traces {
  if (error?.code === "EDEADLK") {
    return { ...traces, deadlock: traces.deadlock ?? error.message.replace("deadlock: ", "") };
  }
  const names = files.map(({ file }) => file).filter((name) => !traces.touched.includes(name));
  return names.length === 0
    ? traces
    : { ...traces, touched: [...new Set([...traces.touched, ...names])].sort() };
}

export function outcomeOf(
  { touched, deadlock }: Traces,
  { printed, before, after }: { printed: Uint8Array; before: FileSystem; after: FileSystem },
): Outcome {
  const names = touched.includes("/") ? [...new Set([...before.names(), ...after.names()])].sort() : touched;
  const compared = names.map((name) => ({ name, old: textIn(before, name), text: textIn(after, name) }));
  const stdout = textOf(printed);
  // It is the same deadlock whichever of its threads came last.
  const cycle = deadlock?.replace("would wait in", "waits in").split("; ").sort();
  const changed = compared.filter(({ old, text }) => old !== text).map(({ name, text }) => [name, text]);
  return {
    stdout,
    files: compared.filter(({ old, text }) => old !== null || text !== null).map((
      { name, text },
    ) => [name, text]),
    deadlock,
    key: JSON.stringify([stdout, changed, cycle]),
  };
}

function textIn(fs: FileSystem, name: string): string | null {
  const inode = fs.find(name);
  return inode ? textOf(fs.readAll(inode)) : null;
}
