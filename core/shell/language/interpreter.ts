// Runs what the parser has made. Each method takes a piece of syntax and a frame, and returns a status.

import { isTerminal } from "../../kernel/channels.ts";
import { STDIN } from "../../kernel/terminal.ts";
import { MAX_UNJOINED } from "../../kernel/thread_table.ts";
import type { CommandTable } from "../command_table.ts";
import type { Frame, Task } from "../context.ts";
import { Jump, Status } from "../errors.ts";
import { NULL_DEVICE } from "../io.ts";
import { excerpt } from "../raw_text.ts";
import { type Checkpoints, checkpointsIn } from "./checkpoints.ts";
import { Expander } from "./expand.ts";
import { jumpFor } from "./failures.ts";
import { stagesOf } from "./inner_command.ts";
import { type Position, runInChild, runStages } from "./pipeline.ts";
import { Redirections, runRedirected } from "./redirections.ts";
import { runSimple } from "./simple_command.ts";
import {
  type AndOrList,
  type CompoundCommand,
  type Construct,
  isTyped,
  type List,
  type Pipeline,
  type Statement,
} from "./syntax.ts";

type Of<Kind> = Extract<Construct, { kind: Kind }>;

const NOT_FINAL: Position = { isFinal: false };

const LONGEST_JOB_TEXT = 60;

export class Interpreter {
  constructor(readonly commands: CommandTable) {}

  async list(
    list: List,
    outer: Frame,
    checkpoints: Checkpoints | undefined = checkpointsIn(outer),
  ): Promise<number> {
    const frame = checkpoints?.frame ?? outer;
    let [status, done]: number[] = [Status.ok, 0];
    for (const chain of list) {
      checkpoints?.pass(done++, list);
      status = await (chain.job === undefined ? this.#chain(chain, frame) : this.#startJob(chain, frame));
    }
    return status;
  }

  async #chain({ pipelines }: AndOrList, frame: Frame, { isFinal } = NOT_FINAL): Promise<number> {
    const { scope } = frame;
    for (const pipeline of pipelines) {
      if (pipeline.after && (pipeline.after === "&&") !== (scope.status === Status.ok)) continue;
      const isTested = frame.isTested || pipeline.isNegated || pipeline !== pipelines.at(-1);
      const inner = isTested === frame.isTested ? frame : { ...frame, isTested };
      const [stages, position] = [stagesOf(pipeline, frame), { isFinal: isFinal && !isTested }];
      const status = stages.length === 1
        ? await this.#statement(stages[0], inner, position)
        : await this.#stages(stages, inner, position);
      scope.status = pipeline.isNegated ? Number(status === Status.ok) : status;
      if (status !== Status.ok && !isTested && scope.options.has("e") && !checksItself(pipeline)) {
        throw new Jump("abort", status);
      }
    }
    return scope.status;
  }

  async #startJob(chain: AndOrList, frame: Frame): Promise<number> {
    const { scope, shell } = frame;
    const { place } = chain.pipelines[0].stages[0];
    try {
      await shell.pace();
      scope.makeRoomForDefinition();
      await frame.capture?.takeOverOutput();
      const job: Task = async (frame) => {
        await leaveInput(frame);
        return await this.#chain(chain, frame, { isFinal: true });
      };
      scope.lastJob = await shell.fork(job, { ...frame, isTested: false }, { job: place });
    } catch (error) {
      throw await jumpFor(error, frame, { place });
    }
    // At a prompt, a job that has ended gives up its number.
    const numbered = [...scope.jobs].filter(([tid]) => !isTyped(place) || shell.view.thread(tid));
    const taken = new Set(numbered.map(([, { number }]) => number));
    let number = 1;
    while (taken.has(number)) number++;
    scope.jobs.set(scope.lastJob, { text: excerpt(chain.job!, LONGEST_JOB_TEXT), number });
    if (scope.jobs.size > MAX_UNJOINED) {
      scope.jobs.delete([...scope.jobs.keys()].find((tid) => !shell.view.thread(tid))!);
    }
    return scope.status = Status.ok;
  }

  async #stages(stages: Statement[], frame: Frame, position: Position): Promise<number> {
    try {
      await frame.shell.pace();
      await frame.capture?.takeOverOutput();
      const tasks = stages.map((stage): Task => (frame) => this.#statement(stage, frame, { isFinal: true }));
      return await runStages(tasks, frame, position);
    } catch (error) {
      throw await jumpFor(error, frame, { place: stages[0].place });
    }
  }

  async #statement(statement: Statement, frame: Frame, position = NOT_FINAL): Promise<number> {
    let expander: Expander | undefined;
    try {
      await frame.shell.pace();
      frame.shell.scheduler?.atStatement?.(statement.place, frame.scope);
      expander = new Expander(frame, statement.place);
      return statement.kind === "simple"
        ? await runSimple(statement, expander, { commands: this.commands, isFinal: position.isFinal })
        : await this.#compound(statement, expander, position);
    } catch (error) {
      throw await jumpFor(error, frame, { place: statement.place });
    } finally {
      expander?.close();
    }
  }

  async #compound(command: CompoundCommand, expander: Expander, { isFinal }: Position): Promise<number> {
    const [{ place, redirections }, { frame }] = [command, expander];
    await frame.capture?.takeOverOutput();
    if (command.kind !== "subshell" && redirections.length === 0) {
      return await this.#construct(command, expander);
    }
    const targets = await expander.targets(redirections);
    await frame.capture?.takeOverOutput(); // a `$(…)` in a target may have given it back
    if (command.kind === "subshell") {
      const body: Task = (frame) => this.list(command.body, frame);
      const task: Task = (frame) =>
        runRedirected(body, frame, { targets, blame: { place }, isLasting: true });
      return await runInChild(task, frame, { isFinal });
    }
    const isVital = !frame.isTested && frame.scope.options.has("e");
    const task: Task = (frame) => this.#statement({ ...command, redirections: [] }, frame);
    return await runRedirected(task, frame, { targets, blame: { place }, isLasting: isFinal, isVital });
  }

  #construct(construct: Exclude<Construct, Of<"subshell">>, expander: Expander): Promise<number> | number {
    const { frame } = expander;
    switch (construct.kind) {
      case "group":
        return this.list(construct.body, frame);
      case "if":
        return this.#if(construct, frame);
      case "loop":
        return this.#loop(construct, frame);
      case "for":
        return this.#for(construct, frame, expander);
      case "case":
        return this.#case(construct, frame, expander);
      case "function":
        frame.scope.define(construct.name, { body: construct.body, script: frame.script });
        return Status.ok;
    }
  }

  async #if({ branches, otherwise }: Of<"if">, frame: Frame): Promise<number> {
    for (const { condition, body } of branches) {
      if (await this.#holds(condition, frame)) return await this.list(body, frame);
    }
    return await this.list(otherwise, frame);
  }

  async #holds(condition: List, frame: Frame): Promise<boolean> {
    return await this.list(condition, { ...frame, isTested: true }) === Status.ok;
  }

  #loop({ until, condition, body }: Of<"loop">, frame: Frame): Promise<number> {
    return this.#repeat(body, frame, {
      goesOn: async (frame) => await this.#holds(condition, frame) !== until,
    });
  }

  async #for({ name, words, body }: Of<"for">, frame: Frame, expander: Expander): Promise<number> {
    const values = await expander.fields(words);
    let next = 0;
    return await this.#repeat(body, frame, {
      goesOn({ scope }) {
        if (next < values.length) scope.set(name, values[next].text);
        return next++ < values.length;
      },
      position: () => next,
    });
  }

  /** Runs the rounds of a loop. Its status is that of the latest body. */
  async #repeat(
    body: List,
    outer: Frame,
    { goesOn, position }: { goesOn(frame: Frame): boolean | Promise<boolean>; position?(): number },
  ): Promise<number> {
    const inLoop = { ...outer, loops: outer.loops + 1 };
    const checkpoints = checkpointsIn(inLoop, position);
    const frame = checkpoints?.frame ?? inLoop;
    let status: number = Status.ok;
    while (true) {
      checkpoints?.pass(`status ${status}`);
      try {
        if (!await goesOn(frame)) return status;
        status = Status.ok; // that of `break` and `continue`
        status = await this.list(body, frame, checkpoints);
      } catch (thrown) {
        if (!(thrown instanceof Jump) || thrown.loops === 0) throw thrown;
        if (thrown.loops > 1) throw new Jump(thrown.kind, thrown.status, thrown.loops - 1);
        if (thrown.kind === "break") return status;
        frame.scope.status = thrown.status;
      }
    }
  }

  async #case({ subject, branches }: Of<"case">, frame: Frame, expander: Expander): Promise<number> {
    const text = await expander.text(subject);
    for (const { patterns, body } of branches) {
      for (const pattern of patterns) {
        if ((await expander.pattern(pattern)).matches(text)) return await this.list(body, frame);
        await frame.shell.pace();
      }
    }
    return Status.ok;
  }
}

/** As in dash, a job does not read what the shell has redirected around it. Its terminal has no keyboard anyway. */
async function leaveInput(frame: Frame): Promise<void> {
  const { view, redirected: [input] } = frame.shell;
  if (isTerminal(input) || input.id !== view.slot(STDIN).id) return;
  await new Redirections(frame, { isLasting: true }).apply({ fd: STDIN, operator: "<", text: NULL_DEVICE });
}

/** `set -e` has looked at each command within these, and a failure that it let pass there was meant. */
function checksItself({ stages }: Pipeline): boolean {
  return stages.length === 1 && stages[0].kind !== "simple" && stages[0].kind !== "subshell";
}
