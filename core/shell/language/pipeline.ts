// Runs a pipeline as dash does. For each `|` it makes a pipe, and each command gets a child thread, which moves its
// ends to descriptors 0 and 1 and closes the rest.

import { STDIN, STDOUT } from "../../kernel/terminal.ts";
import type { Frame, ShellContext, Task } from "../context.ts";
import { move } from "../io.ts";
import { waitForChildren } from "./children.ts";

interface Ends {
  input?: number;
  output?: number;
  /** The other end of the output, which is the next command's. */
  next?: number;
}

/** Returns the status of the last stage. A thread that `isFinal` has nothing else to do, and runs that one itself. */
export async function runStages(
  stages: Task[],
  frame: Frame,
  { isFinal }: { isFinal: boolean },
): Promise<number> {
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
  if (failure || !isFinal) return await waitForChildren(tids, frame, { failure });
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
