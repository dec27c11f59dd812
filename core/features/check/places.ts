// Finds the student's own lines in a stack.

import type { JavaFrame, JavaProgram } from "./subject.ts";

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
export function headOf(
  { owner, method }: Omit<JavaFrame, "line">,
  program: JavaProgram,
): SourceLine | undefined {
  const { methods = [], source } = program.get(owner) ?? {};
  const first = methods.find(({ name }) => name === method)?.line;
  const head = new RegExp(`^[\\w\\s]*\\b${method === "<init>" ? owner : method}\\s*\\(`);
  const line = source?.lines.findLastIndex((text, i) => i < first! && head.test(text)) ?? -1;
  return lineOf({ owner, method, line: line + 1 || (first ?? 0) }, program);
}

/** The places that call a method. */
export function callsTo({ owner, method }: Omit<JavaFrame, "line">, program: JavaProgram): JavaFrame[] {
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
