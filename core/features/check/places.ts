// Finds the student's own lines: in a stack, and behind what a traced run did to their disk.

import { resized } from "../../base/bytes.ts";
import { BLOCK_SIZE, DEFAULT_BLOCKS } from "../../disk/block_device.ts";
import { numbered } from "../../fsck/wording.ts";
import type { Mismatch } from "./judge.ts";
import type { DiskAccess, JavaFrame, JavaProgram } from "./subject.ts";

export interface SourceLine {
  file: string;
  line: number;
  /** Such as `FileSystem.read`. */
  method: string;
  text: string;
}

/** The text leads up to the place, if there is one. */
export interface Clue {
  text: string;
  place?: SourceLine;
}

export const LINES_SHOWN = 3;

/** Every call and every access to the disk passes through these. */
const PASSAGE = /^(SysLib|Kernel|Disk|Cache|SyncQueue|QueueNode|Scheduler|TCB)$/;

/** The innermost first. They are those of the file system, or else those of the kernel. */
export function placesOf(stack: JavaFrame[], program: JavaProgram): SourceLine[] {
  const tiers = [
    stack.filter(({ owner }) => !PASSAGE.test(owner)),
    stack.filter(({ owner }) => !/^(SysLib|SyncQueue|QueueNode)$/.test(owner)),
    stack,
  ];
  const lines = tiers.map((frames) => frames.flatMap((frame) => lineOf(frame, program) ?? []));
  return distinct(lines.find((found) => found.length > 0) ?? []);
}

export function lineOf({ owner, method, line }: JavaFrame, program: JavaProgram): SourceLine | undefined {
  const { file, lines } = program.get(owner)?.source ?? {};
  const text = lines?.[line - 1]?.trim();
  return text === undefined
    ? undefined
    : { file: file!, line, text, method: method === "<init>" ? `new ${owner}` : `${owner}.${method}` };
}

/** The line that declares a method. A class file knows only that of its first statement. */
export function headOf(owner: string, method: string, program: JavaProgram): SourceLine | undefined {
  const { methods = [], source } = program.get(owner) ?? {};
  const first = methods.find(({ name }) => name === method)?.line;
  const head = new RegExp(`^[\\w\\s]*\\b${method === "<init>" ? owner : method}\\s*\\(`);
  const line = source?.lines.findLastIndex((text, i) => i < first! && head.test(text)) ?? -1;
  return lineOf({ owner, method, line: line + 1 || (first ?? 0) }, program);
}

/** The places that call a method. */
export function callsTo(owner: string, method: string, program: JavaProgram): JavaFrame[] {
  return [...program].flatMap(([caller, { methods }]) =>
    methods.flatMap(({ name, calls }) =>
      calls.filter((call) => call.owner === owner && call.method === method)
        .map(({ line }) => ({ owner: caller, method: name, line }))
    )
  );
}

export function nameOf({ file, line }: SourceLine): string {
  return `${file}:${line}`;
}

export function distinct(lines: SourceLine[]): SourceLine[] {
  return [...new Map(lines.map((line) => [nameOf(line), line])).values()];
}

/** All of a run, or those before one of them. */
export function accessesIn({ replies }: Mismatch, until?: DiskAccess): DiskAccess[] {
  const all = replies.flatMap(({ accesses }) => accesses);
  return until ? all.slice(0, all.indexOf(until)) : all;
}

export function servedReads(accesses: DiskAccess[]): DiskAccess[] {
  return accesses.filter(({ kind, isServed }) => kind === "read" && isServed);
}

export function imageAfter(accesses: DiskAccess[], start?: Uint8Array): Uint8Array {
  const image = resized(start ?? new Uint8Array(), DEFAULT_BLOCKS * BLOCK_SIZE);
  for (const { block, bytes } of accesses) {
    if (bytes && block < DEFAULT_BLOCKS) image.set(bytes, block * BLOCK_SIZE);
  }
  return image;
}

/** Ends the text with where the access was made. A cache may write a block long after it was given it. */
export function at(text: string, { stack }: DiskAccess, program: JavaProgram): Clue {
  const [place] = placesOf(stack, program);
  const how = stack.some(({ owner }) => owner === "Cache") ? `${text} through the cache` : text;
  if (place) return { text: `${how} at`, place };
  const inner = stack.find(({ owner }) => owner !== "SysLib")?.owner ?? "SysLib";
  return { text: `${how} in the course's ${inner}.` };
}

/** The last few groups of accesses that one line has made. */
export function byLine(accesses: DiskAccess[], program: JavaProgram): DiskAccess[][] {
  const keyOf = ({ kind, stack }: DiskAccess) => `${kind} ${placesOf(stack, program).map(nameOf)[0]}`;
  return [...Map.groupBy(accesses, keyOf).values()].slice(-LINES_SHOWN);
}

export function accessClues(who: string, accesses: DiskAccess[], program: JavaProgram): Clue[] {
  return byLine(accesses.filter(({ kind }) => kind !== "sync"), program).map((group) => {
    const blocks = numbered("block", group.map(({ block }) => block));
    return at(`${who} ${group[0].kind === "read" ? "read" : "wrote"} ${blocks}`, group[0], program);
  });
}
