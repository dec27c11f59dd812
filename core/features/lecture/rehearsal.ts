// Runs the command of a question again, unseen and on a private kernel, to learn what it would have answered there.

import CRC32 from "crc-32";
import { FileTableEntry } from "../../fs/file_table.ts";
import type { Examination } from "../../fsck/mod.ts";
import { type Kernel, kernelIn } from "../../kernel/kernel.ts";
import type { State } from "../../kernel/state.ts";
import type { Step } from "../../kernel/step.ts";
import type { SysLib } from "../../kernel/syslib.ts";
import { STDOUT } from "../../kernel/terminal.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { TYPED } from "../../shell/language/parser.ts";
import type { Scope } from "../../shell/language/scope.ts";
import { type Budget, type ShellTerminal, unattended } from "../../shell/terminal.ts";

/** What all the rehearsals of one question may cost, counted in turns. The class is waiting. */
const MOST_TURNS = 5000;

/** A copy of this much of a disk counts as one turn. */
const BYTES_PER_TURN = 128 * 1024;

export interface Asked {
  command: string;
  /** As it was before the command ran. */
  scope: Scope;
}

export interface Rehearsal {
  /** The same for two runs only if they have the same answer. */
  answer: string;
  calls: Step[];
}

export class Rehearsals {
  readonly #asked: Asked;
  readonly #invocation: Invocation;
  #turnsLeft = MOST_TURNS;

  constructor(asked: Asked, invocation: Invocation) {
    this.#asked = asked;
    this.#invocation = invocation;
  }

  /** The latest run may have been cut short, and so may every later one. */
  get areSpent(): boolean {
    return this.#turnsLeft < 0;
  }

  /** Runs the command in thread `tid` of a copy of the state. */
  async run(
    state: State,
    { tid, examination }: { tid: number; examination: Examination },
  ): Promise<Rehearsal> {
    this.#turnsLeft -= Math.ceil(state.image.length / BYTES_PER_TURN);
    let [printed, hasComplained] = [0, false];
    const terminal = this.#terminalOver(this.#invocation.shell.budget, {
      write(fd, bytes) {
        if (fd === STDOUT) printed = CRC32.buf(bytes, printed);
        else hasComplained = true;
      },
      stop: () => kernel.threads.end(sys.tcb),
    });
    const kernel = kernelIn({ ...state, image: state.image.slice() }, { examination, terminal });
    const sys = kernel.enter(tid);
    const { calls, ends } = notesOn(kernel);
    const hasEnded = await this.#runToEnd(sys, terminal);
    // The words of an error name threads and files that have no part in it, so only its code counts,
    // and whether a bad descriptor is closed or has the wrong mode.
    const kindOf = ({ error, file }: Step) => error ? `${error.code} ${file === undefined}` : [];
    const errors = hasComplained && calls.flatMap(kindOf);
    return { answer: JSON.stringify([hasEnded, printed, errors, ends]), calls };
  }

  /** False if it waits for ever, as it does for any other thread of the copy. */
  async #runToEnd(sys: SysLib, terminal: ShellTerminal): Promise<boolean> {
    const [{ shell }, { command, scope }, { threads }] = [this.#invocation, this.#asked, sys.kernel];
    const others = new Set(threads.all().filter((thread) => thread !== sys.tcb));
    const isStuck = () => threads.all().every((thread) => others.has(thread) || thread.waiting);
    const running = shell.runPrivately(command, { sys, terminal, scope, place: { ...TYPED, line: 1 } });
    try {
      while (!await settlesAtOnce(running, shell.budget)) {
        if (isStuck()) return sys.tcb.terminated;
        await shell.pace();
      }
      return true;
    } finally {
      threads.end(sys.tcb);
    }
  }

  /** Its time and its memory are those of the `outer` one's user. */
  #terminalOver(outer: Budget, ends: Pick<ShellTerminal, "write"> & { stop(): void }): ShellTerminal {
    return unattended({
      write: ends.write,
      inform() {},
      skipsSleep: true,
      reserve: () => outer.reserve(),
      pace: () => --this.#turnsLeft < 0 ? void ends.stop() : outer.pace(),
      forJob: () => {
        const job = outer.forJob();
        return { ...this.#terminalOver(job, ends), end: () => job.end() };
      },
    });
  }
}

/**
 * Fills with the system calls, and with the `ends` at which reads through older entries found nothing. Nothing is
 * also what such a read finds in an empty file, so the write that took its pointer there would seem to be idle.
 */
function notesOn(
  { steps, threads, fs: { fileTable: { lastId } } }: Kernel,
): { calls: Step[]; ends: number[] } {
  const [calls, ends]: [Step[], number[]] = [[], []];
  steps.listen((step) => {
    if (step.isSystemCall) calls.push(step);
    const entry = step.call === "read" && step.value === 0 &&
      threads.get(step.tid).fds.at(Number(step.args[0]));
    if (entry instanceof FileTableEntry && entry.id <= lastId) ends.push(entry.seekPtr);
  });
  return { calls, ends };
}

/** Whether it settles before the event loop goes round. */
async function settlesAtOnce(promise: Promise<unknown>, { after }: Budget): Promise<boolean> {
  const { promise: later, resolve } = Promise.withResolvers<boolean>();
  const cancel = after(0, () => resolve(false));
  return await Promise.race([promise.then(() => true), later]).finally(cancel);
}
