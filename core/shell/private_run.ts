// Runs a command line in a thread of a private kernel, on behalf of a command such as `at` or `crash`. What the
// line prints is that command's output, and its time and memory are that user's.

import { SystemError } from "../fs/errors.ts";
import { bytesOfTables, shapeOf } from "../kernel/footprint.ts";
import type { SysLib } from "../kernel/syslib.ts";
import type { Wait } from "../kernel/wait.ts";
import type { Invocation } from "./invocation.ts";
import { writeTo } from "./io.ts";
import { type Budget, type ShellTerminal, unattended } from "./terminal.ts";
import { isTracing, traceOf } from "./tracing.ts";

const BYTES_PER_THREAD = 1500;
const BYTES_PER_ENTRY = 400;

/** `images` is how many copies of the disk the command will hold. */
export function makeRoomForCopy(invocation: Invocation, { images }: { images: number }): void {
  // So a user has only one private kernel at a time.
  if (invocation.shell.isInBackground) {
    throw new SystemError(
      "EINVAL",
      "it runs neither in the background nor in another crash, at or race; a COMMAND with & needs quotes",
    );
  }
  invocation.reserve().resize(images * invocation.view.imageSize);
}

export class PrivateRun {
  /** For the private thread. */
  readonly terminal: ShellTerminal;
  /** Each passes on one piece of output. */
  #printed: (() => void | Promise<void>)[] = [];
  /** The private threads wait for this while their output is not taken. */
  #taken: PromiseWithResolvers<void> | undefined;
  #wake = () => {};

  constructor(readonly invocation: Invocation, { images }: { images: number }) {
    const { shell } = invocation;
    makeRoomForCopy(invocation, { images });
    const through = (outer: Budget) => ({
      write: (fd: number, bytes: Uint8Array) => this.#add(() => writeTo(invocation.frame, fd, bytes)),
      inform: (text: string) => this.#inform(text),
      pace: () => this.#taken?.promise ?? outer.pace(),
      after: outer.after,
    });
    this.terminal = unattended({
      ...through(shell.budget),
      reserve: () => shell.budget.reserve(),
      forJob() {
        const job = shell.budget.forJob();
        return { ...job, ...through(job) };
      },
    });
  }

  /** The command gets the line's status. Afterwards the thread and its jobs have ended. */
  async run(line: string, sys: SysLib, wait: Wait, options?: { isPrivate: boolean }): Promise<void> {
    const { invocation } = this;
    const { shell, frame: { scope }, place } = invocation;
    const { kernel, tcb } = sys;
    // The copy may be of a time when the room had far more threads and inodes.
    invocation.reserve().resize(
      bytesOfTables(shapeOf(kernel.image, kernel.examination)) +
        kernel.threads.all().length * BYTES_PER_THREAD +
        kernel.fs.fileTable.entries().length * BYTES_PER_ENTRY +
        kernel.channels.all().reduce((sum, { pipe }) => sum + BYTES_PER_ENTRY + (pipe?.size ?? 0) / 2, 0),
    );
    if (isTracing(shell)) {
      kernel.steps.listen((step) => step.isSystemCall && this.#inform(traceOf(step, tcb.tid)));
    }
    let isDone = false;
    const running = shell.runPrivately(line, { sys, terminal: this.terminal, scope, place });
    running.catch(() => {}).then(() => {
      isDone = true;
      this.#wake();
    });
    try {
      while (!isDone || this.#printed.length > 0) {
        if (this.#printed.length === 0) {
          await invocation.sys.waitFor(wait, new Promise<void>((wake) => this.#wake = wake), options);
        }
        for (const passOn of this.#printed.splice(0)) await passOn();
        await shell.pace();
        this.#letGoOn();
      }
      invocation.status = await running;
    } finally {
      kernel.threads.end(tcb);
      this.#letGoOn();
    }
  }

  #inform(text: string): void {
    this.#add(() => this.invocation.shell.inform(text));
  }

  #add(passOn: () => void | Promise<void>): void {
    this.#printed.push(passOn);
    this.#taken ??= Promise.withResolvers();
    this.#wake();
  }

  #letGoOn(): void {
    this.#taken?.resolve();
    this.#taken = undefined;
  }
}
