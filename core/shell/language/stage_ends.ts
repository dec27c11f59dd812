// How the stages of a pipeline are joined by pipes, and which of them have failed with an error.

import type { Frame, Task } from "../context.ts";
import { Status } from "../errors.ts";
import type { Release } from "../holders.ts";
import { NOWHERE } from "../streams/devices.ts";
import { Pipe } from "../streams/pipe.ts";
import { ErrorTrail } from "./error_trail.ts";

/** The ends of the pipes that one stage has. They stay open until it, and the jobs that it starts, have closed them. */
export class StageEnds {
  readonly frame: Frame & { errors: ErrorTrail };
  /** The pipe that it prints into. The last stage has none. */
  readonly pipe: Pipe | undefined;
  readonly closeInput: Release;
  readonly closeOutput: Release;
  readonly #previous: StageEnds | undefined;

  private constructor(outer: Frame, { previous, pipe }: { previous?: StageEnds; pipe?: Pipe }) {
    const { stdin, stdout, stderr } = outer.streams;
    const streams = { stdin: previous?.pipe?.input ?? stdin, stdout: pipe?.output ?? stdout, stderr };
    this.frame = { ...outer, streams, errors: new ErrorTrail(outer.errors) };
    this.frame.errors.isRead = true;
    this.pipe = pipe;
    this.closeInput = previous?.pipe?.input.holders.hold() ?? (() => {});
    this.closeOutput = pipe?.output.holders.hold() ?? (() => {});
    this.#previous = previous;
  }

  static inRow(count: number, frame: Frame, options: { betweenThreads: boolean }): StageEnds[] {
    const row: StageEnds[] = [];
    while (row.length < count) {
      const pipe = row.length < count - 1 ? new Pipe(frame.shell.budget.reserve(), options) : undefined;
      row.push(new StageEnds(frame, { previous: row.at(-1), pipe }));
    }
    return row;
  }

  /** Whoever pipes errors on or throws them away expects them, so those do not count. */
  get hasError(): boolean {
    return this.frame.errors.hasErrorBesides(this.pipe?.output, NOWHERE);
  }

  /** Whether any stage before this one has failed with an error. */
  get hasInputFailed(): boolean {
    return this.#previous !== undefined &&
      (this.#previous.pipe!.input.hasFailed || this.#previous.hasInputFailed);
  }

  /** Runs the stage, and lets the next one know whether it has failed, however it ends. */
  async run(task: Task, frame: Frame = this.frame): Promise<number> {
    let status: number = Status.failed;
    try {
      return status = await task(frame);
    } finally {
      if (this.pipe) this.pipe.input.hasFailed = status !== Status.ok && this.hasError;
    }
  }
}
