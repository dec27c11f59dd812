// One thread's shell: it runs lines, and keeps what lasts from one line to the next.

import { NoSuchFile, SystemError } from "../fs/errors.ts";
import type { SysLib } from "../kernel/syslib.ts";
import { inform, STDERR, STDOUT } from "../kernel/tcb.ts";
import { USUAL_COLUMNS } from "../prose.ts";
import { grouped, toBytes } from "../text.ts";
import type { Chunk } from "./command.ts";
import { didYouMean, Status } from "./errors.ts";
import type { Host, Screen } from "./host.ts";
import { MAX_OUTPUT } from "./limits.ts";
import { type Chain, parse } from "./parser.ts";
import { sortedNames } from "./patterns.ts";
import { Failure, runPipeline } from "./pipeline.ts";
import type { Tour } from "./tour.ts";

const NARROWEST = 30;

export interface ShellOptions {
  screen: Screen;
  host?: Host;
  isSubshell?: boolean;
}

export class Shell {
  readonly screen: Screen;
  readonly host: Host | undefined;
  readonly isSubshell: boolean;
  readonly watched: Set<string> = new Set();
  tour: Tour | undefined;
  /** The width to wrap prose to, if the terminal has told it. */
  columns: number | undefined;
  #status: number = Status.ok;
  #printed = 0;
  #lastError: SystemError | undefined;

  constructor(readonly sys: SysLib, { screen, host, isSubshell = false }: ShellOptions) {
    this.screen = screen;
    this.host = host;
    this.isSubshell = isSubshell;
  }

  /** The files whose changes this user wants to hear of. */
  following(): string[] {
    const open = this.sys.tcb.descriptors().map(({ entry }) => this.sys.kernel.fs.nameOf(entry.inode));
    return [...new Set([...open, ...this.watched])];
  }

  /** Runs one line or several, and returns the last command's status. */
  async run(line: string, { columns }: { columns?: number } = {}): Promise<number> {
    this.columns = columns && Math.max(NARROWEST, Math.min(columns - 1, USUAL_COLUMNS));
    this.#printed = 0;
    this.#lastError = undefined;
    try {
      const chains = parse(line);
      if (chains.length === 0) return Status.ok;
      for (const chain of chains) {
        if (this.#mustStop) break;
        if (chain.background) await this.#startJob(chain);
        else await this.#runChain(chain);
      }
    } catch (error) {
      this.#report(Failure.of(error));
    }
    this.tour?.advance(line);
    return this.#status;
  }

  /** A shell for a job or for the crash lab. It has the room only if it is on the room's kernel. */
  subshell(sys: SysLib, screen: Screen): Shell {
    return new Shell(sys, {
      screen,
      host: sys.kernel === this.sys.kernel ? this.host : undefined,
      isSubshell: true,
    });
  }

  print(fd: typeof STDOUT | typeof STDERR, chunk: Chunk): void {
    this.#printed += chunk.length;
    this.screen.write(fd, toBytes(chunk));
  }

  /** Prints on stderr what is no error. */
  inform(text: string): void {
    this.#printed += text.length;
    inform(this.screen, text);
  }

  /** Whatever may take long calls this often. It lets others run, and is where Ctrl-C strikes. */
  async pace(): Promise<void> {
    for (let turn; !this.sys.tcb.interrupted && (turn = this.screen.pace());) await turn;
    this.sys.tcb.throwIfInterrupted();
    if (this.#printed > MAX_OUTPUT) {
      throw new SystemError("E2BIG", `stopped: the limit on a line's output is ${grouped(MAX_OUTPUT)} bytes`);
    }
  }

  get #mustStop(): boolean {
    const code = this.#lastError?.code;
    return this.sys.tcb.terminated || code === "EINTR" || (code === "E2BIG" && this.#printed > MAX_OUTPUT);
  }

  async #runChain({ pipelines }: Chain): Promise<void> {
    for (const pipeline of pipelines) {
      if (this.#mustStop) return;
      if (pipeline.after && (pipeline.after === "&&") !== (this.#status === Status.ok)) continue;
      try {
        await this.pace();
        this.#status = await runPipeline(this, pipeline);
      } catch (error) {
        this.#report(Failure.of(error));
      }
    }
  }

  async #startJob(chain: Chain): Promise<void> {
    await this.pace();
    const screen = this.screen.forJob();
    const job = (sys: SysLib) => this.subshell(sys, screen).#runChain(chain).finally(() => screen.end());
    const tid = this.sys.must(
      this.sys.exec(job, { name: this.sys.tcb.name, terminal: screen, endsWithParent: true }),
    );
    this.print(STDOUT, `[${tid}]\n`);
    this.#status = Status.ok;
  }

  #report({ error, command }: Failure): void {
    const isSystemError = error instanceof SystemError;
    if (isSystemError) this.#lastError = error;
    this.#status = !isSystemError
      ? error.status
      : error.code === "EINTR"
      ? Status.interrupted
      : Status.failed;
    if (this.sys.tcb.terminated) return;
    if (command?.isSystemCall) this.print(STDOUT, "-1\n");
    const cause = isSystemError ? `${error.message} (${error.code})${this.#hint(error)}` : error.message;
    this.print(STDERR, `${command?.name ?? "shell"}: ${cause}\n`);
  }

  #hint(error: SystemError): string {
    return error instanceof NoSuchFile ? didYouMean(error.file, sortedNames(this.sys.kernel.fs)) : "";
  }
}
