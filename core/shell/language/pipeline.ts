// Runs the stages of a pipeline. As in sh, each gets a child thread. But plain commands change nothing in the
// shell, so a pipeline of only those stays in this thread, where its stages take turns.

import type { CommandTable } from "../command_table.ts";
import type { Frame, Task } from "../context.ts";
import { Status } from "../errors.ts";
import { OutputClosed } from "../streams/streams.ts";
import { waitForChildren } from "./children.ts";
import { Expander } from "./expand.ts";
import { exitStatusFor } from "./failures.ts";
import type { Stage } from "./redirections.ts";
import { PreparedCommand } from "./simple_command.ts";
import { StageEnds } from "./stage_ends.ts";
import { literalOf, type SimpleCommand, type Statement, type Word } from "./syntax.ts";

/** What a pipeline needs from the interpreter. */
export interface StageRunner {
  readonly commands: CommandTable;
  statement(statement: Statement, frame: Frame, stage?: Stage): Promise<number>;
}

/** Returns the status of the last stage. In a typed line, an error in any stage is the pipeline's. */
export async function runStages(stages: Statement[], frame: Frame, runner: StageRunner): Promise<number> {
  const isTyped = stages[0].place.name === undefined;
  const staysHere = stages.every((stage) => isPlain(stage, frame, runner.commands));
  const expanders: Expander[] = [];
  try {
    const prepared: PreparedCommand[] = [];
    for (const stage of staysHere || isTyped ? stages.filter(expandsWithoutEffect) : []) {
      expanders.push(new Expander(frame, stage.place));
      const command = await PreparedCommand.of(stage, frame, {
        expander: expanders.at(-1)!,
        commands: runner.commands,
      });
      // A slip in a typed pipeline keeps all of it from running.
      if (isTyped && command.problem) return await command.run(frame);
      prepared.push(command);
    }
    const row = StageEnds.inRow(stages.length, frame, { betweenThreads: !staysHere });
    const status = staysHere
      ? await runInTurns(prepared, row, { frame, isTyped })
      : await runInThreads(stages, row, { frame, runner });
    return status || (isTyped && row.at(-1)!.hasInputFailed ? Status.failed : Status.ok);
  } finally {
    for (const expander of expanders) expander.close();
  }
}

function expandsWithoutEffect(statement: Statement): statement is SimpleCommand {
  const onlyReads = (word: Word) =>
    word.every((part) => part.kind === "text" || (part.kind === "parameter" && !part.operator));
  return statement.kind === "simple" && statement.assignments.length === 0 &&
    statement.words.every(onlyReads) &&
    statement.redirections.every(({ target }) => onlyReads(target));
}

function isPlain(statement: Statement, { scope }: Frame, commands: CommandTable): boolean {
  // Under `set -u`, a variable that is not set must end only its own stage.
  if (!expandsWithoutEffect(statement) || scope.options.has("u")) return false;
  const name = statement.words.length > 0 ? literalOf(statement.words[0]) : "";
  if (name === undefined || scope.function(name)) return false;
  const { isSpecial, hasChildren } = commands.named(name) ?? {};
  return !isSpecial && !hasChildren;
}

async function runInThreads(
  stages: Statement[],
  row: StageEnds[],
  { frame, runner }: { frame: Frame; runner: StageRunner },
): Promise<number> {
  const tids: number[] = [];
  let failure: unknown;
  try {
    for (const [i, ends] of row.entries()) {
      const stage = {
        surroundings: ends.frame.streams,
        finishInput: () => Promise.resolve(ends.hasInputFailed),
      };
      const task: Task = (frame) => runner.statement(stages[i], frame, stage).catch(exitStatusFor);
      tids.push(await frame.shell.fork((frame) => ends.run(task, frame), ends.frame));
    }
  } catch (error) {
    failure = error;
  }
  // Each child holds its own ends by now.
  for (const ends of row) {
    ends.closeInput();
    ends.closeOutput();
  }
  return await waitForChildren(tids, frame, { failure });
}

/** A stage starts when the next one first reads, or else when that one is done. */
async function runInTurns(
  commands: PreparedCommand[],
  row: StageEnds[],
  { frame, isTyped }: { frame: Frame; isTyped: boolean },
): Promise<number> {
  /** The stages that have not started never will. */
  let isAbandoned = false;
  const runs = row.map(async (ends, i): Promise<number> => {
    // The stages before it end first, so that two are never at work together.
    const finishInput = async () => {
      isAbandoned ||= isTyped && ends.hasError;
      ends.closeInput();
      await runs[i - 1];
      return ends.hasInputFailed;
    };
    try {
      await ends.pipe?.demand(frame.shell);
      const stage = { surroundings: frame.streams, finishInput };
      return isAbandoned ? Status.failed : await ends.run((frame) => commands[i].run(frame, stage));
    } catch (thrown) {
      if (thrown instanceof OutputClosed && thrown.output === ends.pipe?.output) return Status.brokenPipe;
      isAbandoned = true;
      throw thrown;
    } finally {
      await finishInput().catch(() => {}); // what an earlier stage throws is thrown below
      ends.closeOutput();
    }
  });
  await Promise.allSettled(runs);
  return (await Promise.all(runs)).at(-1)!;
}
