// Runs a pipeline. Each stage is a generator that pulls from the one before it, so pipes stream, need no
// buffer, and stop when their reader does. A stage that fails ends the pipeline, and no file is written.

import { SystemError } from "../fs/errors.ts";
import { fileName } from "../fs/names.ts";
import { readFile } from "../kernel/syslib.ts";
import { STDOUT } from "../kernel/tcb.ts";
import { flagSpellings } from "../lookalikes.ts";
import { toBytes } from "../text.ts";
import { type Command, parseArguments, type Printed } from "./command.ts";
import { commandNamed, findCommand, helpFor } from "./commands/mod.ts";
import { UsageError } from "./errors.ts";
import { collect, Invocation } from "./invocation.ts";
import type { Pipeline, Stage } from "./parser.ts";
import { expand } from "./patterns.ts";
import type { Shell } from "./shell.ts";
import type { Word } from "./tokens.ts";

/** An expected failure, with the command to blame for it. */
export class Failure {
  constructor(readonly error: SystemError | UsageError, readonly command?: Command) {}

  /** Anything else that was thrown is a bug, and goes on its way. */
  static of(error: unknown, command?: Command): Failure {
    if (error instanceof Failure) return error;
    if (error instanceof SystemError || error instanceof UsageError) return new Failure(error, command);
    throw error;
  }
}

/** Returns the status of the last stage. */
export async function runPipeline(shell: Shell, { stages, rest }: Pipeline): Promise<number> {
  const [first, ...others] = stages[0].words;
  if (first && commandNamed(first.text)?.takesPipeline) {
    const isOneWord = stages.length === 1 && others.length === 1 && !stages[0].input && !stages[0].output;
    stages = [{ words: rest ? [first, isOneWord ? others[0] : { text: rest, quoted: true }] : [first] }];
  }

  // Every stage's arguments are checked before the first one runs.
  let last: Runner | undefined;
  for (const stage of stages) last = new Runner(shell, { stage, upstream: last });
  last!.invocation.toTerminal = !stages.at(-1)!.output;
  for await (const chunk of last!.run()) shell.print(STDOUT, chunk);
  return last!.invocation.status;
}

class Runner {
  readonly invocation: Invocation;
  readonly #stage: Stage;
  readonly #upstream: Runner | undefined;
  readonly #command: Command | undefined;
  #start: () => Printed = () => {};
  #started = false;

  constructor(shell: Shell, { stage, upstream }: { stage: Stage; upstream?: Runner }) {
    this.invocation = new Invocation(shell);
    this.invocation.toTerminal = false;
    this.#stage = stage;
    this.#upstream = upstream;
    const words = expand(stage.words, shell.sys.kernel.fs);
    this.#command = words.length > 0 ? findCommand(words) : undefined;
    try {
      if (stage.output) {
        fileName(stage.output.file);
        shell.sys.kernel.requireWriter(shell.sys.tcb);
      }
      if (this.#command) this.#prepare(this.#command, words);
    } catch (error) {
      throw Failure.of(error, this.#command);
    }
  }

  #prepare(command: Command, words: Word[]): void {
    const rest = words.slice(command.name.split(" ").length);
    if (rest.length === 1 && flagSpellings(rest[0].text).includes("--help") && !rest[0].quoted) {
      this.#start = () => helpFor(command.name, this.invocation.columns);
    } else {
      const args = parseArguments(command, rest);
      this.#start = () => command.run(args, this.invocation);
    }
  }

  async *run(): AsyncGenerator<Uint8Array> {
    const { invocation, invocation: { sys } } = this;
    const { input, output } = this.#stage;
    this.#started = true;
    try {
      invocation.piped = input === undefined ? this.#upstream?.run() : [await readFile(sys, input)];
      const collected = output && await collect(this.#chunks());
      if (!collected) yield* this.#chunks();
      await this.#runUnreadStages();
      if (collected) sys.must(await sys.put(output.file, collected, output));
      invocation.finish();
    } catch (error) {
      throw Failure.of(error, this.#command);
    }
  }

  /** A stage that nobody reads still runs until it first prints, as it would until SIGPIPE. */
  async #runUnreadStages(): Promise<void> {
    for (let stage = this.#upstream; stage; stage = stage.#upstream) {
      if (stage.#started) continue;
      for await (const _ of stage.run()) break;
    }
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    const printed = await this.#start() ?? "";
    if (typeof printed === "string" || printed instanceof Uint8Array) return yield toBytes(printed);
    for await (const chunk of printed) {
      yield toBytes(chunk);
      await this.invocation.shell.pace();
    }
  }
}
