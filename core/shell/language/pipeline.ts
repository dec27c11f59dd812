// Runs commands in child threads, and waits for them. A pipeline runs as in dash: each `|` is a pipe, and each command
// gets a child, which moves its ends to descriptors 0 and 1 and closes the rest.

import { STDIN, STDOUT } from "../../kernel/terminal.ts";
import type { Frame, ShellContext, Task } from "../context.ts";
import { move } from "../io.ts";

/** A command `isFinal` if it is all that its thread was started for: a job, or a stage of a pipeline. */
export interface Position {
  isFinal: boolean;
}

interface Ends {
  input?: number;
  output?: number;
  /** The other end of the output, which is the next command's. */
  next?: number;
}

/** Returns the status of the last stage. A thread that `isFinal` has nothing else to do, and runs that one itself. */
export async function runStages(stages: Task[], frame: Frame, { isFinal }: Position): Promise<number> {
  const { shell, shell: { sys } } = frame;
  const tids: number[] = [];
  let input: number | undefined;
  let failure: unknown;
  try {
    for (const stage of isFinal ? stages.slice(0, -1) : stages) {
      const [next, output] = stage === stages.at(-1) ? [] : sys.must(await sys.forShell({ call: "pipe" }));
      const ends = { input, output, next };
      const task: Task = async (frame) => {
        await connect(frame.shell, ends);
        return await stage(frame);
      };
      input = next;
      try {
        tids.push(await shell.fork(task, frame, { passesOn: openOf(ends) }));
      } finally {
        await closeAll(shell, { ...ends, next: undefined });
      }
    }
  } catch (error) {
    await closeAll(shell, { input });
    failure = error;
  }
  if (failure || !isFinal) return await waitForChildren(tids, shell, failure);
  await connect(shell, { input });
  try {
    return await stages.at(-1)!(frame);
  } finally {
    // As its exit would. Otherwise a writer could wait for it, and it for the writer.
    for (const { fd } of shell.view.slots()) await sys.close(fd);
    for (const tid of tids) await sys.wait(tid);
  }
}

async function connect(shell: ShellContext, { input, output, next }: Ends): Promise<void> {
  await closeAll(shell, { next });
  for (const [fd, to] of [[input, STDIN], [output, STDOUT]] as const) {
    if (fd === undefined) continue;
    await move(shell, fd, to);
    shell.redirected[to] = shell.view.slot(to);
  }
}

async function closeAll({ sys }: ShellContext, ends: Ends): Promise<void> {
  for (const fd of openOf(ends)) await sys.forShell({ call: "close", fd });
}

function openOf(ends: Ends): number[] {
  return Object.values(ends).filter((fd) => fd !== undefined);
}

/** A thread that `isFinal` has nothing else to do, and so takes the child's place, as after `exec` in Unix. */
export async function runInChild(task: Task, frame: Frame, { isFinal }: Position): Promise<number> {
  if (!isFinal) return await waitForChildren([await frame.shell.fork(task, frame)], frame.shell);
  const scope = frame.scope.copy(frame.shell.budget.reserve());
  return await task({ ...frame, scope }).finally(() => scope.close());
}

/** Returns the status of the last. After a `failure`, or if a wait fails, it ends them all and throws that. */
async function waitForChildren(tids: number[], shell: ShellContext, failure?: unknown): Promise<number> {
  const [{ sys, view }, left] = [shell, [...tids]];
  let status = 0;
  while (!failure && left.length > 0) {
    if ((status = await sys.wait(left[0])) >= 0) left.shift();
    else failure = sys.error;
  }
  if (!failure) return status;
  // The last goes first, or it would take the end of its input for the real one.
  for (const tid of left.toReversed()) if (view.thread(tid)) await sys.kill(tid);
  for (const tid of left) await sys.wait(tid);
  throw failure;
}
