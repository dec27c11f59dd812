// One thread's shell. The user's own runs lines, and keeps what lasts from one line to the next. It gives each
// child thread a shell too.

import type { Services } from "../base/services.ts";
import { KernelView, type Slot } from "../inspect/kernel_view.ts";
import { TERMINAL } from "../kernel/channels.ts";
import { type Departure, DEPARTURES } from "../kernel/departures.ts";
import type { SysLib, SystemCalls } from "../kernel/syslib.ts";
import { inform, STDERR, STDOUT } from "../kernel/terminal.ts";
import { grouped, toBytes } from "../text/mod.ts";
import { USUAL_COLUMNS } from "../text/wrap.ts";
import type { CommandTable } from "./command_table.ts";
import { complete } from "./completion.ts";
import type { Chunk, Frame, LineRunner, OutputFd, ShellContext, Task } from "./context.ts";
import { childTerminal, Descendants, type Family, Printout } from "./descendants.ts";
import { Jump, LimitError, Status } from "./errors.ts";
import { CommandHistory } from "./history.ts";
import { Holders } from "./holders.ts";
import { exitStatusFor, jumpFor } from "./language/failures.ts";
import { Interpreter } from "./language/interpreter.ts";
import { type ScriptOrigin, TYPED } from "./language/parser.ts";
import { Scope } from "./language/scope.ts";
import { withScript } from "./language/scripts.ts";
import { isTyped, type List, type Place } from "./language/syntax.ts";
import { MAX_OUTPUT } from "./limits.ts";
import { lostTerminal } from "./losses.ts";
import { ROOM, type ShellRoom } from "./room.ts";
import { ShellCalls } from "./shell_calls.ts";
import type { Audience, Budget, CallScheduler, ShellTerminal, ThreadScreen } from "./terminal.ts";

const NARROWEST = 30;
const MOST_HINTS = 8;

interface ShellOptions {
  commands: CommandTable;
  /** The terminal that the thread was started with. */
  terminal: ShellTerminal;
  services?: Services;
  isInBackground?: boolean;
}

export class Shell implements ShellContext {
  readonly sys: SystemCalls;
  readonly view: KernelView;
  readonly screen: ThreadScreen;
  readonly budget: Budget;
  readonly scheduler: CallScheduler | undefined;
  readonly services: Services | undefined;
  readonly room: ShellRoom | undefined;
  readonly manual: CommandTable;
  readonly isInBackground: boolean;
  readonly watched: Set<string> = new Set();
  readonly redirected: Slot[] = TERMINAL.slice(0, 3).map(({ id }) => ({ id }));
  inputsRead = 0;
  waitingParent: Shell | undefined;
  history: CommandHistory;
  columns: number | undefined;
  afterLine: ((line: string) => void) | undefined;
  /** `set -e` has ended the latest line, so a script that the line came from should end too. */
  hasGivenUp = false;
  readonly #terminal: ShellTerminal;
  readonly #interpreter: Interpreter;
  #scope: Scope;
  #descendants: Descendants;
  #printout: Printout;
  /** Those that its user has been told of. */
  #departures = new Set<Departure>();
  /** Undefined for the user's own shell. */
  #family: Family | undefined;

  constructor(sys: SysLib, { commands, terminal, services, isInBackground = false }: ShellOptions) {
    this.sys = new ShellCalls(sys, terminal, (departure) => this.#tellOf(departure));
    this.view = new KernelView(sys);
    this.manual = commands;
    this.#terminal = this.screen = this.budget = terminal;
    this.scheduler = terminal.scheduler;
    this.services = services;
    this.room = services?.find(ROOM);
    this.isInBackground = isInBackground;
    this.#interpreter = new Interpreter(commands);
    this.#scope = Scope.fresh(terminal.reserve(), this.view.self.tid);
    this.history = new CommandHistory(terminal.reserve());
    this.#descendants = new Descendants(terminal);
    this.#printout = new Printout(terminal);
  }

  get audience(): Audience | undefined {
    return this.#terminal.audience;
  }

  /** The files whose changes this user wants to hear of. */
  following(): string[] {
    return [...new Set([...this.view.descriptors().flatMap(({ file }) => file || []), ...this.watched])];
  }

  /** What Tab offers: any of `words` can replace `line` from `start` on. */
  complete(line: string): { start: number; words: string[] } {
    return complete(line, { shell: this, commands: this.manual, scope: this.#scope });
  }

  /** Runs one line or several, and returns the last command's status. */
  async run(line: string, { columns }: { columns?: number } = {}): Promise<number> {
    this.columns = columns ? Math.max(NARROWEST, Math.min(columns - 1, USUAL_COLUMNS)) : undefined;
    if (line.trim() !== "") this.history.add(line);
    const status = await this.#runLine(line, TYPED);
    if (status !== undefined) this.afterLine?.(line);
    return status ?? Status.ok;
  }

  /** Gives back the memory of its variables, its functions and its history. Call it when no line runs any more. */
  close(): void {
    this.#scope.close();
    this.history.clear();
  }

  /** Undefined if the line has no command. */
  async #runLine(text: string, origin: ScriptOrigin): Promise<number | undefined> {
    const scope = this.#scope;
    const printout = this.#printout = new Printout(this.#terminal);
    const frame: Frame = { shell: this, scope, script: new Holders(), isTested: false, loops: 0, calls: 0 };
    const lostBefore = lostTerminal(this.view);
    this.hasGivenUp = false;
    try {
      const run = async (body: List, frame: Frame) =>
        body.length > 0 ? await this.execute(body, frame) : undefined;
      return await withScript({ text, origin }, frame, run);
    } catch (error) {
      const jump = await jumpFor(error, frame, { place: { ...origin, line: 1 } });
      if (!(jump instanceof Jump)) throw jump;
      if (jump.kind === "exit") await this.sys.exit({ status: jump.status });
      if (jump.kind === "stop") this.#descendants.end((descendant) => descendant.printout === printout);
      this.hasGivenUp = scope.options.has("e") && jump.status !== Status.ok;
      return scope.status = jump.status;
    } finally {
      printout.isOpen = false;
      const lost = lostTerminal(this.view);
      if (lost && lost !== lostBefore) printout.hints.add(lost);
      for (const hint of printout.hints) this.audience?.remark(hint);
    }
  }

  get runPrivately(): LineRunner {
    return Shell.runnerWith(this.manual);
  }

  static runnerWith(commands: CommandTable): LineRunner {
    return async (line, { sys, terminal, scope, place }) => {
      const shell = new Shell(sys, { commands, terminal, isInBackground: true });
      shell.#scope = scope.copy(terminal.reserve());
      return await shell.#runLine(line, place).finally(() => shell.close()) ?? Status.ok;
    };
  }

  execute(list: List, frame: Frame): Promise<number> {
    return this.#interpreter.list(list, frame);
  }

  async fork(
    task: Task,
    frame: Frame,
    { job, passesOn }: { job?: Place; passesOn?: number[] } = {},
  ): Promise<number> {
    const isForUser = this.#family === undefined;
    const isTypedJob = isForUser && job !== undefined && isTyped(job);
    const own = this.#descendants.newTerminal({ isForUser });
    const printout = isTypedJob ? new Printout(own) : this.#printout;
    const terminal = childTerminal(own, { printout, foreground: job ? undefined : this.#terminal });
    const releases = [frame.script.hold()];
    const tidyUp = () => {
      for (const release of releases) release();
      if (isTypedJob) printout.isOpen = false;
      own.end();
    };
    try {
      const scope = frame.scope.copy(terminal.reserve());
      releases.push(() => scope.close());
      // The child may outlive the scope of `frame`, and must not keep that alive.
      const inherited = { ...frame, scope, setAside: undefined, capture: undefined };
      const redirected = [...this.redirected];
      const start = (sys: SysLib) => {
        const isInBackground = this.isInBackground || job !== undefined;
        const { manual: commands, services } = this;
        const shell = new Shell(sys, { commands, terminal, services, isInBackground });
        shell.#inherit(this, printout);
        shell.redirected.splice(0, Infinity, ...redirected);
        if (!job) shell.waitingParent = this;
        const work = () => task({ ...inherited, shell });
        // Where calls wait for their turn, it is not done before its `exit` has had one.
        if (terminal.scheduler) return shell.#live(sys, work).finally(tidyUp);
        return shell.#live(sys, () => work().finally(tidyUp));
      };
      const tid = this.sys.must(
        await this.sys.exec(start, { name: this.view.self.name, terminal, endsWithParent: true, passesOn }),
      );
      // The tids of a race are not those that a room would give.
      if (isTypedJob && !this.scheduler && !frame.isCaptured) this.print(STDOUT, `[${tid}]\n`);
      return tid;
    } catch (error) {
      tidyUp();
      throw error;
    }
  }

  isPartOfLine(tid: number): boolean {
    return this.#descendants.find(tid)?.printout === this.#printout;
  }

  print(fd: OutputFd, chunk: Chunk): void {
    this.#printout.size += chunk.length;
    this.#terminal.write(fd, toBytes(chunk));
  }

  inform(text: string): void {
    this.#printout.size += text.length;
    inform(this.#terminal, text);
  }

  hint(text: string): void {
    const { hints, isOpen } = this.#printout;
    if (!isOpen) this.audience?.remark(text);
    else if (this.audience && hints.size < MOST_HINTS) hints.add(text);
  }

  warnOfLoss(text: string): void {
    if (this.audience) this.hint(text);
    else if (this.#descendants.terminal.audience) this.inform(`${text}\n`);
  }

  explainStop(message: string): void {
    this.scheduler?.stopped?.(message);
    if (!this.#family?.isStopping) this.print(STDERR, message);
    if (this.#family) this.#family.isStopping = true;
  }

  pace(): Promise<void> {
    if (this.#printout.size <= MAX_OUTPUT) return this.sys.takeTurn();
    return Promise.reject(
      new LimitError(`stopped: the limit on a line's output is ${grouped(MAX_OUTPUT)} bytes`),
    );
  }

  #tellOf(departure: Departure): void {
    if (this.#departures.has(departure)) return;
    this.#departures.add(departure);
    this.hint(`on Linux ${DEPARTURES[departure]}; help rules says more`);
  }

  #inherit(parent: Shell, printout: Printout): void {
    this.#departures = parent.#departures;
    this.history = parent.history;
    this.columns = parent.columns;
    this.#descendants = parent.#descendants;
    this.#family = parent.#family ?? { isStopping: false };
    this.#printout = printout;
  }

  /** The life of a child thread. */
  async #live(sys: SysLib, work: () => Promise<number>): Promise<void> {
    const family = this.#family!;
    const remove = this.#descendants.add({ sys, view: this.view, printout: this.#printout, family });
    try {
      await this.sys.exit({ status: await work().catch(exitStatusFor), leavesJobs: true });
    } catch (thrown) {
      if (!(thrown instanceof Jump)) throw thrown;
      // One that was killed ends alone.
      if (!this.view.hasEnded) this.#descendants.end((descendant) => descendant.family === family);
    } finally {
      remove();
    }
  }
}
