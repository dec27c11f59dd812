// How one order of a race ends: what the program has printed, its status, and what has become of the files.

import { concat } from "../../base/bytes.ts";
import type { FileSystem } from "../../fs/file_system.ts";
import { cycleText, Deadlock } from "../../kernel/deadlock.ts";
import type { KernelInternals } from "../../kernel/internals.ts";
import type { Step } from "../../kernel/step.ts";
import { STDOUT } from "../../kernel/terminal.ts";
import { bytesOfText } from "../../shell/limits.ts";
import { textOf } from "../../shell/raw_text.ts";
import type { Race } from "./race.ts";

/** Something that a thread has printed. */
export interface Piece {
  /** `returned` is what a command such as `open` prints of its call's result. */
  kind: "output" | "error" | "returned";
  tid: number;
  bytes: Uint8Array;
}

export function pieceWritten(tid: number, fd: number, bytes: Uint8Array): Piece {
  return { kind: fd === STDOUT ? "output" : "error", tid, bytes: bytes.slice() };
}

export interface Outcome {
  /** It is `output` and `returned`, mixed as they came. */
  stdout: string;
  output: string;
  returned: string;
  returnedByThread: [tid: number, text: string][];
  stderr: string;
  status: number;
  /** Those that it has made or written to, by name. A file that was there before and is gone has null. */
  files: [name: string, text: string | null][];
  /** The cycle of the first wait that the kernel has refused. */
  deadlock?: string;
  /** Outcomes with the same group differ only in errors, status and return values. */
  group: string;
}

/**
 * Two orders of one group have the same outcome if they agree in either of these. So it does not count how threads take
 * turns at printing their return values, and neither which thread has printed what looks the same.
 */
export function keysWithinGroup({ status, stderr, stdout, returnedByThread }: Outcome): [string, string] {
  return [JSON.stringify([status, stderr, returnedByThread]), JSON.stringify([status, stderr, stdout])];
}

/** What the steps so far mean for the outcome, beside the bytes on the disk. */
export interface Traces {
  /** In alphabetical order. After a format, "/" is among them. */
  readonly touched: readonly string[];
  /** That of the first wait that the kernel has refused. */
  readonly cycle?: Deadlock["cycle"];
}

export const NO_TRACES: Traces = { touched: [] };

export function withStep(traces: Traces, { tid, files, error }: Step, { threads }: KernelInternals): Traces {
  const failure = error && threads.find(tid)?.errno;
  if (failure instanceof Deadlock) return { ...traces, cycle: traces.cycle ?? failure.cycle };
  const names = files.map(({ file }) => file).filter((name) => !traces.touched.includes(name));
  return names.length === 0
    ? traces
    : { ...traces, touched: [...new Set([...traces.touched, ...names])].sort() };
}

interface Ending {
  traces: Traces;
  pieces: Piece[];
  status: number;
  after: FileSystem;
}

export function outcomeOf(
  { original: before, forOutcome: memory }: Race,
  { traces: { touched, cycle }, pieces, status, after }: Ending,
): Outcome {
  const names = touched.includes("/") ? [...new Set([...before.names(), ...after.names()])].sort() : touched;
  const lengthsIn = (fs: FileSystem) => names.reduce((sum, name) => sum + (fs.find(name)?.length ?? 0), 0);
  // The group has the new texts once more.
  memory.resize(bytesOfText(lengthsIn(before) + 2 * lengthsIn(after)));
  const compared = names.map((name) => ({ name, old: textIn(before, name), text: textIn(after, name) }));
  const changed = compared.filter(({ old, text }) => old !== text);
  const returned = pieces.filter(({ kind }) => kind === "returned");
  const threads = [...Map.groupBy(returned, ({ tid }) => tid)].sort(([a], [b]) => a - b);
  const output = joined(pieces.filter(({ kind }) => kind === "output"));
  // It is the same deadlock whichever of its threads came last.
  const contents = JSON.stringify([cycle?.toSorted(), changed.map(({ name, text }) => [name, text?.length])]);
  return {
    stdout: joined(pieces.filter(({ kind }) => kind !== "error")),
    output,
    returned: joined(returned),
    returnedByThread: threads.map(([tid, own]) => [tid, joined(own)]),
    stderr: joined(pieces.filter(({ kind }) => kind === "error")),
    status,
    files: compared.filter(({ old, text }) => old !== null || text !== null).map((
      { name, text },
    ) => [name, text]),
    deadlock: cycle && cycleText(cycle),
    // As JSON, a text could be six times as long.
    group: [contents, ...changed.map(({ text }) => text), output].join(""),
  };
}

function joined(pieces: Piece[]): string {
  return textOf(concat(pieces.map(({ bytes }) => bytes)));
}

function textIn(fs: FileSystem, name: string): string | null {
  const inode = fs.find(name);
  return inode ? textOf(fs.readAll(inode)) : null;
}
