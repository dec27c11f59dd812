// One order of a race: the real shell on a private kernel, in which each thread stops before each of its calls.

import type { ErrorCode } from "../../fs/errors.ts";
import { type Kernel, kernelIn } from "../../kernel/kernel.ts";
import { hasTrait } from "../../kernel/perform.ts";
import type { Step } from "../../kernel/step.ts";
import type { TCB } from "../../kernel/tcb.ts";
import { waitText } from "../../kernel/wait.ts";
import {
  type CallScheduler,
  type Deed,
  type Reservation,
  type ShellTerminal,
  unattended,
} from "../../shell/terminal.ts";
import { escapeLine, grouped, some, utf8 } from "../../text/mod.ts";
import { automaticAmong, copyOf, describeCall, makesNoStep, type NextCall, resultIn } from "./call.ts";
import { GaveUp } from "./limits.ts";
import { NO_TRACES, type Outcome, outcomeOf, type Piece, pieceWritten, withStep } from "./outcome.ts";
import type { Race } from "./race.ts";
import { Racer } from "./racer.ts";
import { FIRST_TID } from "./start.ts";

const COMMANDS_PER_TURN = 16;
/** About what its thread, its shell and its terminal take. */
const BYTES_PER_RACER = 8 * 1024;

/** Hears all that happens in a run. */
export interface RunListener {
  onStep(step: Step): void;
  /** The step of its `write` follows. */
  onPrint(piece: Piece): void;
}

export interface RaceMove {
  tid: number;
  /** An exit is made at no line. */
  line: number | undefined;
  /** Such as `read(3, 1) = 1`. */
  text: string;
  error?: ErrorCode;
}

export class Run {
  /** By tid, those that have ended too. */
  readonly racers: Map<number, Racer> = new Map();
  /** How many calls have been let go. */
  callCount = 0;
  /** The line's, once it has ended. */
  status: number | undefined;
  /** All that it has printed. */
  readonly pieces: Piece[] = [];
  /** The return values that were printed after the latest call, in the order of their tids. */
  returned: Piece[] = [];
  /** The thread that has made the latest call. */
  caller: number = FIRST_TID;
  readonly #race: Race;
  readonly #kernel: Kernel;
  readonly #listener: RunListener | undefined;
  readonly #racerOf = new WeakMap<CallScheduler, Racer>();
  /** By tid, the return values that are not yet among the pieces. */
  readonly #results = new Map<number, string[]>();
  #notesCheckpoints = false;
  #printedBytes = 0;
  #traces = NO_TRACES;
  #memory = 0;
  #failure: unknown;
  #onChange = () => {};

  /** It stands before its first call. The race's earlier run must not be used again. */
  static async begin(race: Race, listener?: RunListener): Promise<Run> {
    await race.takeTurn();
    const run = new Run(race, listener);
    await run.#settle();
    return run;
  }

  private constructor(race: Race, listener: RunListener | undefined) {
    const { start: { state, line, place }, mount, scope, host, forRun } = this.#race = race;
    this.#listener = listener;
    const racer = new Racer();
    const terminal = { ...this.#terminalFor(racer), readLine: () => new Promise<never>(() => {}) };
    const image = forRun.disk.reset();
    const kernel = this.#kernel = kernelIn({ ...state, image }, { ...mount, terminal });
    const sys = kernel.enter(FIRST_TID);
    this.#enter(sys.tcb);
    kernel.steps.listen((step) => this.#note(step));
    host.runLine(line, { sys, terminal, scope, place })
      .then((status) => this.status = status, (error) => this.#failure ??= error)
      .then(() => this.#finish(racer));
  }

  /** What the threads that can go would do, in the order of their tids. */
  get calls(): NextCall[] {
    return [...this.racers.values()].flatMap(({ next }) => next ?? []);
  }

  get isOver(): boolean {
    return [...this.racers.values()].every(({ isDone }) => isDone);
  }

  /** Throws GaveUp if threads are left, although none can go. */
  outcome(): Outcome {
    const stuck = [...this.racers.values()].filter(({ isDone }) => !isDone).reverse();
    const waits = stuck.map(({ whereabouts, tcb }) =>
      `${whereabouts} waits in ${escapeLine(waitText(tcb.waiting!))}`
    );
    if (stuck.length > 0) throw new GaveUp(`it never ends, since no thread can go: ${some(waits, 2)}`);
    const [{ pieces, status }, after] = [this, this.#kernel.fs];
    return outcomeOf(this.#race, { traces: this.#traces, pieces, status: status!, after });
  }

  /** Lets a thread make its call, and then lets all threads run until their next. Describing a checkpoint takes time. */
  async call(tid: number, { notesCheckpoints = false } = {}): Promise<void> {
    const [racer, { calls }] = [this.racers.get(tid), this.#race.limits];
    if (!racer?.next) throw new Error(`Cannot run thread ${tid} of the race: it stands before no call`);
    if (++this.callCount > calls) {
      throw new GaveUp(
        `it does not seem to end: after ${grouped(calls)} calls, which is the limit, ` +
          `${racer.whereabouts} still runs`,
      );
    }
    [this.caller, this.#notesCheckpoints] = [tid, notesCheckpoints];
    racer.letGo();
    await this.#settle();
  }

  /** Makes the calls that are no choice. */
  async proceed(): Promise<void> {
    for (let next; (next = automaticAmong(this.calls));) await this.call(next.tid);
  }

  /** One call of a schedule, and those that follow it without a choice. */
  async move(tid: number, afterCall?: () => void): Promise<RaceMove> {
    const { place, next } = this.racers.get(tid)!;
    let made: { result: string; error?: ErrorCode } | undefined;
    const stopListening = this.#kernel.steps.listen((step) =>
      made ??= { result: resultIn(step, this.#kernel), error: step.error?.code }
    );
    await this.call(tid).finally(stopListening);
    afterCall?.();
    await this.proceed();
    const { result = "", error } = makesNoStep(next!.deed) ? {} : made!;
    return {
      tid,
      line: next!.deed.call === "exit" ? undefined : place?.line,
      text: describeCall(next!) + result,
      error,
    };
  }

  /** Waits until every thread stands before a call, waits or is done. */
  async #settle(): Promise<void> {
    const any = (holds: (racer: Racer) => unknown) => [...this.racers.values()].some(holds);
    while (true) {
      while (any(({ isRunning }) => isRunning)) await new Promise<void>((wake) => this.#onChange = wake);
      if (this.#failure) throw this.#failure;
      // All stand still meanwhile, so the length of a turn cannot change what they do.
      await this.#race.takeTurn();
      if (!any(({ pause }) => pause)) return this.#gatherResults();
      for (const racer of this.racers.values()) {
        racer.pause?.resolve();
        racer.pause = undefined;
      }
    }
  }

  /** In a fixed order, since the search puts together what different runs have told it. */
  #gatherResults(): void {
    this.returned = [...this.#results].sort(([a], [b]) => a - b)
      .map(([tid, texts]) => ({ kind: "returned", tid, bytes: utf8(texts.join("")) }));
    this.pieces.push(...this.returned);
    this.#results.clear();
  }

  #terminalFor(racer: Racer): ShellTerminal {
    const scheduler: CallScheduler = {
      beforeCall: (deed) => this.#turnFor(racer, copyOf(deed)),
      noteResult: (text) => this.#noteResult(racer, text),
      atStatement: (place, scope) => Object.assign(racer, { place, scope }),
      atCheckpoint: (construct, describe) =>
        racer.passCheckpoint(construct, {
          describe: this.#notesCheckpoints ? describe : undefined,
          at: this.callCount,
        }),
      stopped: (message) => this.#giveUp(`it meets a limit of the shell: ${message.trim()}`),
    };
    this.#racerOf.set(scheduler, racer);
    return unattended({
      scheduler,
      skipsSleep: true,
      write: (fd, bytes) => this.#print(pieceWritten(this.caller, fd, bytes)),
      inform() {},
      pace: () => this.#pace(racer),
      reserve: () => this.#reserve(),
      forJob: () => {
        const child = new Racer();
        return { ...this.#terminalFor(child), end: () => this.#finish(child) };
      },
    });
  }

  #turnFor(racer: Racer, deed: Deed): Promise<void> {
    const { tcb } = racer;
    if (tcb.terminated || hasTrait(deed.call, "idle")) return Promise.resolve();
    if (deed.call === "load") this.#giveUp(`${racer.whereabouts} would replace the whole disk`);
    this.#onChange();
    return racer.standBefore(racer.callOf(deed, this.#kernel.sharing));
  }

  #pace(racer: Racer): Promise<void> | undefined {
    const { commands } = this.#race.limits;
    if (++racer.commandsSinceCall > commands) {
      const deed = `has run ${grouped(commands)} commands without a call`;
      this.#giveUp(`it does not seem to end: ${racer.whereabouts} ${deed}, which is the limit`);
    }
    if (racer.commandsSinceCall % COMMANDS_PER_TURN > 0 && !this.#failure) return undefined;
    this.#onChange();
    return (racer.pause ??= Promise.withResolvers()).promise;
  }

  #note(step: Step): void {
    this.#race.forRun.disk.note(step);
    this.#traces = withStep(this.#traces, step, this.#kernel);
    if (step.image) this.#giveUp("it would replace the whole disk");
    for (const { table, before, after } of step.tables) {
      if (table !== "threads") continue;
      if (!before) this.#enter(this.#kernel.threads.get(after!.tid));
      const racer = this.racers.get((before ?? after!).tid)!;
      // One that is killed must still run to its end.
      if (!after) racer.letGo();
      else if (after.wait?.kind === "input") {
        this.#giveUp(`${racer.whereabouts} reads the terminal, where nobody can type; give it a file with <`);
      } else if (after.wait?.kind === "tail" || after.wait?.kind === "work") {
        this.#giveUp(
          `${racer.whereabouts} waits in ${escapeLine(waitText(after.wait))}, which cannot be raced`,
        );
      }
    }
    this.#listener?.onStep(step);
    this.#onChange();
  }

  #enter(tcb: TCB): void {
    const racer = this.#racerOf.get((tcb.terminal as ShellTerminal).scheduler!)!;
    racer.start(tcb, this.racers.get(tcb.pid));
    this.racers.set(tcb.tid, racer);
    this.#reserve().resize(BYTES_PER_RACER);
  }

  #print(piece: Piece): void {
    this.#countPrinted(piece.bytes.length);
    this.pieces.push(piece);
    this.#listener?.onPrint(piece);
  }

  #noteResult({ tcb: { tid } }: Racer, text: string): void {
    this.#countPrinted(text.length);
    if (!this.#results.has(tid)) this.#results.set(tid, []);
    this.#results.get(tid)!.push(text);
  }

  #countPrinted(bytes: number): void {
    const { printedBytes } = this.#race.limits;
    if ((this.#printedBytes += bytes) > printedBytes) {
      this.#giveUp(`it prints too much; the limit is ${grouped(printedBytes)} bytes`);
    }
  }

  /** A run that is dropped half way never gives its memory back, so all of it counts as one piece. */
  #reserve(): Reservation {
    let size = 0;
    return {
      resize: (bytes) => {
        [this.#memory, size] = [this.#memory + bytes - size, bytes];
        try {
          if (!this.#failure) this.#race.forRun.memory.resize(this.#memory);
        } catch (error) {
          this.#failure = error;
        }
      },
    };
  }

  #finish(racer: Racer): void {
    racer.hasFinished = true;
    if (!this.#listener) racer.forgetProgram();
    this.#onChange();
  }

  #giveUp(why: string): void {
    this.#failure ??= new GaveUp(why);
  }
}
