// What a thread can wait for, as plain data.

import type { Mode } from "../fs/modes.ts";

export type PipeCall = "read" | "write";

export type Wait =
  /** Under exclusive sharing. The `ticket` is its number in the file's queue. */
  | { kind: "open"; file: string; mode: Mode; ticket: number }
  | { kind: "child"; tid: number }
  | { kind: "pipe"; call: PipeCall; pipe: number }
  | { kind: "any child" | "input" | "sleep" | "sync" }
  /** For a change to the file. */
  | { kind: "tail"; file: string }
  /** For what a command does outside of this kernel. A `description` is for people, and follows "waits for". */
  | { kind: "work"; command: string; description?: string };

const ENDED_BY: Record<Wait["kind"], "itself" | "others"> = {
  "open": "others",
  "child": "others",
  "any child": "others",
  "input": "others",
  "pipe": "others",
  "tail": "others",
  "sleep": "itself",
  "sync": "itself",
  "work": "itself",
};

/** Any other wait needs another thread, or a typed line. */
export function endsByItself({ kind }: Wait): boolean {
  return ENDED_BY[kind] === "itself";
}

/** The kernel knows for which threads such a wait is. */
export function isForThreads(wait: Wait | undefined): boolean {
  return wait?.kind === "open" || wait?.kind === "child" || isForAnyOne(wait);
}

/** One of the threads that it is for is enough to end it. */
export function isForAnyOne(wait: Wait | undefined): boolean {
  return wait?.kind === "any child" || wait?.kind === "pipe";
}

/** What follows "waits in", such as `open notes w`. */
export function waitText(wait: Wait): string {
  switch (wait.kind) {
    case "open":
      return `open ${wait.file} ${wait.mode}`;
    case "child":
      return "wait";
    case "any child":
      return "join";
    case "pipe":
      return `${wait.call} ${pipeName(wait.pipe)}`;
    case "tail":
      return `tail -f ${wait.file}`;
    case "work":
      return wait.command;
    default:
      return wait.kind;
  }
}

/** Linux names its pipes in much the same way. */
export function pipeName(id: number): string {
  return `pipe:${id}`;
}
