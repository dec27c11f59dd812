// One thread's shell: it runs lines, and keeps what lasts from one line to the next.

import { NoSuchFile, SystemError } from "../fs/errors.ts";
import type { SysLib } from "../kernel/syslib.ts";
import { inform, STDERR, STDOUT } from "../kernel/terminal.ts";
import { USUAL_COLUMNS } from "../prose.ts";
import { grouped, toBytes } from "../text.ts";
import { KernelView } from "../timeline/kernel_view.ts";
import type { CommandTable } from "./command_table.ts";
import { complete } from "./completion.ts";
import type { Chunk, ShellContext } from "./context.ts";
import { didYouMean, Status } from "./errors.ts";
import { BYTES_PER_WORD, bytesOfText, MAX_OUTPUT } from "./limits.ts";
import { type Chain, parse } from "./parser.ts";
import { Failure, runPipeline } from "./pipeline.ts";
import type { RoomServices } from "./room.ts";
import type { ShellTerminal } from "./terminal.ts";

const NARROWEST = 30;

export interface ShellOptions {
  commands: CommandTable;
  /** The terminal that the thread was started with. */
  terminal: ShellTerminal;
  room?: RoomServices;
  isSubshell?: boolean;
}

export class Shell implements ShellContext {
  readonly view: KernelView;
  readonly terminal: ShellTerminal;
  readonly room: RoomServices | undefined;
  readonly manual: CommandTable;
  readonly isSubshell: boolean;
  readonly watched: Set<string> = new Set();
  columns: number | undefined;
  afterLine: ((line: string) => void) | undefined;
  #status: number = Status.ok;
  #printed = 0;
  #lastError: SystemError | undefined;

  constructor(readonly sys: SysLib, { commands, terminal, room, isSubshell = false }: ShellOptions) {
    this.view = new KernelView(sys);
    this.manual = commands;
    this.terminal = terminal;
    this.room = room;
    this.isSubshell = isSubshell;
  }

  /** The files whose changes this user wants to hear of. */
  following(): string[] {
    return [...new Set([...this.view.descriptors().map(({ file }) => file), ...this.watched])];
  }

  /** What Tab offers: any of `words` can replace `line` from `start` on. */
  complete(line: string): { start: number; words: string[] } {
    return complete(line, { shell: this, commands: this.manual });
  }

  /** Runs one line or several, and returns the last command's status. */
  async run(line: string, { columns }: { columns?: number } = {}): Promise<number> {
    this.columns = columns ? Math.max(NARROWEST, Math.min(columns - 1, USUAL_COLUMNS)) : undefined;
    this.#printed = 0;
    this.#lastError = undefined;
    const memory = this.terminal.reserve();
    const jobs: Promise<void>[] = [];
    try {
      const chains = parse(line);
      if (chains.length === 0) return Status.ok;
      memory.resize(bytesOfText(line.length) + countWords(chains) * BYTES_PER_WORD);
      for (const chain of chains) {
        if (this.#mustStop) break;
        if (chain.background) {
          await this.pace();
          jobs.push(this.#startJob(chain));
        } else await this.#runChain(chain);
      }
    } catch (error) {
      this.#report(Failure.of(error));
    } finally {
      // The line stays in memory until the last of its jobs is done.
      if (jobs.length > 0) Promise.all(jobs).then(() => memory.resize(0));
      else memory.resize(0);
    }
    this.afterLine?.(line);
    return this.#status;
  }

  runPrivately(line: string, { sys, terminal }: { sys: SysLib; terminal: ShellTerminal }): Promise<number> {
    return new Shell(sys, { commands: this.manual, terminal, isSubshell: true }).run(line);
  }

  print(fd: typeof STDOUT | typeof STDERR, chunk: Chunk): void {
    this.#printed += chunk.length;
    this.terminal.write(fd, toBytes(chunk));
  }

  inform(text: string): void {
    this.#printed += text.length;
    inform(this.terminal, text);
  }

  async pace(): Promise<void> {
    await this.sys.takeTurn();
    if (this.#printed > MAX_OUTPUT) {
      throw new SystemError("E2BIG", `stopped: the limit on a line's output is ${grouped(MAX_OUTPUT)} bytes`);
    }
  }

  get #mustStop(): boolean {
    const code = this.#lastError?.code;
    return this.view.hasEnded || code === "EINTR" || (code === "E2BIG" && this.#printed > MAX_OUTPUT);
  }

  async #runChain({ pipelines }: Chain): Promise<void> {
    for (const pipeline of pipelines) {
      if (this.#mustStop) return;
      if (pipeline.after && (pipeline.after === "&&") !== (this.#status === Status.ok)) continue;
      try {
        await this.pace();
        this.#status = await runPipeline(pipeline, { shell: this, commands: this.manual });
      } catch (error) {
        this.#report(Failure.of(error));
      }
    }
  }

  /** Throws if the job cannot start. Otherwise the promise resolves when the job is done. */
  #startJob(chain: Chain): Promise<void> {
    const terminal = this.terminal.forJob();
    const done = Promise.withResolvers<void>();
    const options = { commands: this.manual, terminal, room: this.room, isSubshell: true };
    const job = (sys: SysLib) =>
      new Shell(sys, options).#runChain(chain).finally(() => {
        terminal.end();
        done.resolve();
      });
    const tid = this.sys.exec(job, { name: this.view.self.name, terminal, endsWithParent: true });
    if (tid < 0) terminal.end();
    this.print(STDOUT, `[${this.sys.must(tid)}]\n`);
    this.#status = Status.ok;
    return done.promise;
  }

  #report({ error, command }: Failure): void {
    const isSystemError = error instanceof SystemError;
    if (isSystemError) this.#lastError = error;
    this.#status = !isSystemError
      ? error.status
      : error.code === "EINTR"
      ? Status.interrupted
      : Status.failed;
    if (this.view.hasEnded) return;
    if (command?.isSystemCall) this.print(STDOUT, "-1\n");
    const cause = isSystemError ? `${error.message} (${error.code})${this.#hint(error)}` : error.message;
    this.print(STDERR, `${command?.name ?? "shell"}: ${cause}\n`);
  }

  #hint(error: SystemError): string {
    return error instanceof NoSuchFile ? didYouMean(error.file, this.view.names()) : "";
  }
}

function countWords(chains: Chain[]): number {
  let count = 0;
  for (const { pipelines } of chains) {
    for (const { stages } of pipelines) for (const { words } of stages) count += words.length + 1;
  }
  return count;
}
