// Runs a pipeline. Each stage is a generator that pulls from the one before it, so pipes stream, need no
// buffer, and stop when their reader does. A stage that fails ends the pipeline, and no file is written.

import { SystemError } from "../fs/errors.ts";
import { fileName } from "../fs/names.ts";
import { STDOUT } from "../kernel/terminal.ts";
import { flagSpellings } from "../lookalikes.ts";
import { toBytes } from "../text.ts";
import { type Command, parseArguments, type Printed } from "./command.ts";
import type { CommandTable } from "./command_table.ts";
import type { Chunk, ShellContext } from "./context.ts";
import { UsageError } from "./errors.ts";
import { collect, Invocation } from "./invocation.ts";
import { BYTES_PER_NAME } from "./limits.ts";
import type { Pipeline, Stage } from "./parser.ts";
import { expand } from "./patterns.ts";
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
export async function runPipeline(
  { stages, rest }: Pipeline,
  { shell, commands }: { shell: ShellContext; commands: CommandTable },
): Promise<number> {
  const [first, ...others] = stages[0].words;
  if (first && commands.named(first.text)?.takesPipeline) {
    const isOneWord = stages.length === 1 && others.length === 1 && !stages[0].input && !stages[0].output;
    stages = [{ words: rest ? [first, isOneWord ? others[0] : { text: rest, quoted: true }] : [first] }];
  }

  const runners: Runner[] = [];
  try {
    // Every stage's arguments are checked before the first one runs.
    for (const stage of stages) {
      const runner = new Runner(new Invocation(shell), { stage, upstream: runners.at(-1) });
      runners.push(runner);
      runner.prepare(await expand(stage.words, shell), commands);
    }
    const last = runners.at(-1)!;
    last.invocation.toTerminal = !stages.at(-1)!.output;
    for await (const chunk of last.run()) shell.print(STDOUT, chunk);
    return last.invocation.status;
  } finally {
    for (const { invocation } of runners) invocation.releaseMemory();
  }
}

class Runner {
  readonly #stage: Stage;
  readonly #upstream: Runner | undefined;
  #command: Command | undefined;
  #start: () => Printed = () => {};
  #started = false;

  constructor(readonly invocation: Invocation, { stage, upstream }: { stage: Stage; upstream?: Runner }) {
    this.#stage = stage;
    this.#upstream = upstream;
  }

  /** `words` are the stage's own, with their patterns expanded. */
  prepare(words: Word[], commands: CommandTable): void {
    const { invocation } = this;
    const { output } = this.#stage;
    const command = this.#command = words.length > 0 ? commands.find(words) : undefined;
    if (command) invocation.name = command.name;
    try {
      if (words !== this.#stage.words) invocation.reserve().resize(words.length * BYTES_PER_NAME);
      if (output) {
        fileName(output.file);
        invocation.view.requireWriter();
      }
      if (command) this.#start = starterOf(command, { words, invocation });
    } catch (error) {
      throw Failure.of(error, command);
    }
  }

  async *run(): AsyncGenerator<Uint8Array> {
    const { invocation, invocation: { sys } } = this;
    const { input, output } = this.#stage;
    this.#started = true;
    try {
      invocation.piped = input === undefined ? this.#upstream?.run() : [await invocation.readFile(input)];
      const collected = output && await collect(this.#chunks(), invocation.reserve());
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
      await this.invocation.shell.pace();
      for await (const _ of stage.run()) break;
    }
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    const printed = (await this.#start() ?? "") as Chunk | AsyncIterable<Chunk>;
    const inPipe = this.invocation.reserve();
    const pass = (chunk: Chunk) => {
      // The next stage holds on to a chunk while it works through it. The terminal takes it at once.
      if (!this.invocation.toTerminal) inPipe.resize(chunk.length);
      return toBytes(chunk);
    };
    if (typeof printed === "string" || printed instanceof Uint8Array) return yield pass(printed);
    for await (const chunk of printed) {
      yield pass(chunk);
      await this.invocation.shell.pace();
    }
  }
}

/** Checks the arguments now, and returns the function that runs the command. */
function starterOf(
  command: Command,
  { words, invocation }: { words: Word[]; invocation: Invocation },
): () => Printed {
  const rest = words.slice(command.name.split(" ").length);
  if (rest.length === 1 && flagSpellings(rest[0].text).includes("--help") && !rest[0].quoted) {
    return () => invocation.shell.manual.helpFor(command.name, invocation.columns);
  }
  const args = parseArguments(command, rest);
  return () => command.run(args, invocation);
}
