// Runs the stages of a pipeline. As in sh, each gets a child thread. But plain commands change nothing in the
// shell, so a pipeline of only those stays in this thread, where its stages take turns.

import type { CommandTable } from "../command_table.ts";
import type { Frame } from "../context.ts";
import { Status } from "../errors.ts";
import type { Release } from "../holders.ts";
import { Pipe } from "../streams/pipe.ts";
import { OutputClosed } from "../streams/streams.ts";
import { waitForChildren } from "./children.ts";
import { Expander } from "./expand.ts";
import { exitStatusFor } from "./failures.ts";
import type { Stage } from "./redirections.ts";
import { PreparedCommand } from "./simple_command.ts";
import { literalOf, type SimpleCommand, type Statement, type Word } from "./syntax.ts";

/** What a pipeline needs from the interpreter. */
export interface StageRunner {
  readonly commands: CommandTable;
  statement(statement: Statement, frame: Frame, stage?: Stage): Promise<number>;
}

/** Returns the status of the last stage. */
export function runStages(stages: Statement[], frame: Frame, runner: StageRunner): Promise<number> {
  return stages.every((stage) => isPlain(stage, frame, runner.commands))
    ? runInTurns(stages as SimpleCommand[], frame, runner.commands)
    : runInThreads(stages, frame, runner);
}

function isPlain(statement: Statement, { scope }: Frame, commands: CommandTable): boolean {
  if (statement.kind !== "simple" || statement.assignments.length > 0 || scope.options.has("u")) return false;
  const { words, redirections } = statement;
  const name = words.length > 0 ? literalOf(words[0]) : "";
  if (name === undefined || scope.function(name)) return false;
  const { isSpecial, hasChildren } = commands.named(name) ?? {};
  const onlyReads = (word: Word) =>
    word.every((part) => part.kind === "text" || (part.kind === "parameter" && !part.operator));
  return !isSpecial && !hasChildren && words.every(onlyReads) &&
    redirections.every(({ target }) => onlyReads(target));
}

/** The pipes of one pipeline. Each end stays open until its stage, and the jobs of that stage, are done. */
class Plumbing {
  readonly pipes: Pipe[];
  readonly #frame: Frame;
  readonly #ends: { input?: Release; output?: Release }[];

  constructor(stages: unknown[], frame: Frame, { betweenThreads }: { betweenThreads: boolean }) {
    this.#frame = frame;
    this.pipes = stages.slice(1).map(() => new Pipe(frame.shell.terminal.reserve(), { betweenThreads }));
    this.#ends = stages.map((_, i) => ({
      input: this.pipes[i - 1]?.input.holders.hold(),
      output: this.pipes[i]?.output.holders.hold(),
    }));
  }

  frameOf(i: number): Frame {
    const { stdin, stdout, stderr } = this.#frame.streams;
    const streams = {
      stdin: this.pipes[i - 1]?.input ?? stdin,
      stdout: this.pipes[i]?.output ?? stdout,
      stderr,
    };
    return { ...this.#frame, streams };
  }

  noteStatus(i: number, status: number): number {
    const pipe = this.pipes[i];
    if (pipe) pipe.input.hasFailed = pipe.hadError && status !== Status.ok;
    return status;
  }

  hasFailedBefore(i: number): boolean {
    return this.pipes.slice(0, i).some(({ input }) => input.hasFailed);
  }

  closeInput(i: number): void {
    this.#ends[i].input?.();
  }

  close(i: number): void {
    this.closeInput(i);
    this.#ends[i].output?.();
  }

  /** In a typed line an error in any stage is the pipeline's. In a program only the last stage counts, as in sh. */
  statusFor(last: number, { place }: Statement): number {
    const hasFailed = place.dialect === "typed" && this.hasFailedBefore(this.pipes.length);
    return last || (hasFailed ? Status.failed : Status.ok);
  }
}

async function runInThreads(stages: Statement[], frame: Frame, runner: StageRunner): Promise<number> {
  const plumbing = new Plumbing(stages, frame, { betweenThreads: true });
  const tids: number[] = [];
  try {
    for (const [i, statement] of stages.entries()) {
      const isFedBadly = () => Promise.resolve(plumbing.hasFailedBefore(i));
      const task = async (frame: Frame) => {
        const running = runner.statement(statement, frame, { surroundings: frame.streams, isFedBadly });
        return plumbing.noteStatus(i, await running.catch(exitStatusFor));
      };
      tids.push(await frame.shell.fork(task, plumbing.frameOf(i)));
    }
  } catch (error) {
    await waitForChildren(tids, frame, { failure: error });
  } finally {
    stages.forEach((_, i) => plumbing.close(i));
  }
  return plumbing.statusFor(await waitForChildren(tids, frame), stages[0]);
}

/** A stage starts when the next one first reads, or else when that one is done. */
async function runInTurns(stages: SimpleCommand[], frame: Frame, commands: CommandTable): Promise<number> {
  const isTyped = stages[0].place.dialect === "typed";
  const expanders: Expander[] = [];
  try {
    const prepared: PreparedCommand[] = [];
    for (const stage of stages) {
      expanders.push(new Expander(frame, stage.place));
      prepared.push(await new PreparedCommand(stage, expanders.at(-1)!).prepare(frame, commands));
      // A slip in a typed pipeline keeps all of it from running.
      if (isTyped && prepared.at(-1)!.problem) return await prepared.at(-1)!.run(frame);
    }

    const plumbing = new Plumbing(stages, frame, { betweenThreads: false });
    let isAbandoned = false;
    const runs = prepared.map(async (command, i): Promise<number> => {
      let isDone = false;
      const isFedBadly = async () => {
        isDone = true;
        plumbing.closeInput(i);
        await runs[i - 1];
        return plumbing.hasFailedBefore(i);
      };
      try {
        await plumbing.pipes[i]?.demand(frame.shell);
        if (isAbandoned) return Status.failed;
        const stage = { surroundings: frame.streams, isFedBadly };
        const status = await command.run(plumbing.frameOf(i), stage);
        isAbandoned ||= isTyped && !isDone;
        return plumbing.noteStatus(i, status);
      } catch (thrown) {
        if (thrown instanceof OutputClosed && thrown.output === plumbing.pipes[i]?.output) {
          return Status.brokenPipe;
        }
        isAbandoned = true;
        throw thrown;
      } finally {
        // The stages before it end first, so that two are never at work together.
        plumbing.closeInput(i);
        await runs[i - 1]?.catch(() => {});
        plumbing.close(i);
      }
    });
    await Promise.allSettled(runs);
    return plumbing.statusFor((await Promise.all(runs)).at(-1)!, stages[0]);
  } finally {
    for (const expander of expanders) expander.close();
  }
}
