// One thread of a run. It runs its shell until the next call, and stands there until it is let go.

import { FileTableEntry } from "../../fs/file_table.ts";
import { Channel, type Entry, isDevice, isTerminal } from "../../kernel/channels.ts";
import { hasTrait } from "../../kernel/perform.ts";
import type { Pipe } from "../../kernel/pipe.ts";
import type { Sharing } from "../../kernel/rules.ts";
import type { TCB } from "../../kernel/tcb.ts";
import type { Place } from "../../shell/language/syntax.ts";
import type { CallScheduler, Deed } from "../../shell/terminal.ts";
import { escapeLine } from "../../text/mod.ts";
import { type NextCall } from "./call.ts";
import { Detail } from "./detail.ts";

export class Racer {
  /** It is set when the kernel has started the thread. */
  tcb!: TCB;
  /**
   * It passed its latest checkpoint after the run's call `at`, in a list or a loop that began after the earlier call
   * `since`. What has happened in between matters only as far as it shows in `state`.
   */
  checkpoint: { at: number; since: number; state: string } | undefined;
  /** The call that it stands before. */
  next: NextCall | undefined;
  /** Present while it lets the rest of the server have a turn. */
  pause: PromiseWithResolvers<void> | undefined;
  commandsSinceCall = 0;
  /** Its shell has nothing more to run. */
  hasFinished = false;
  place: Place | undefined;
  scope: Parameters<Required<CallScheduler>["atStatement"]>[1] | undefined;
  /** The tids of the threads that it has started. */
  readonly #started = new Set<number>();
  /** For each list or loop, the number of the call after which it began. */
  readonly #beginnings = new WeakMap<object, number>();
  /** Those that it had when it was started, or when it started a child. Any other pipe is its alone. */
  readonly #sharedPipes = new WeakSet<Pipe>();
  #isAwaitedSafely = false;
  #isBelowPipe = false;
  #go = () => {};

  start(tcb: TCB, parent: Racer | undefined): void {
    this.tcb = tcb;
    if (parent) parent.#started.add(tcb.tid);
    for (const racer of [this, parent ?? this]) for (const pipe of racer.#pipes) racer.#sharedPipes.add(pipe);
    // In the foreground a parent does nothing but wait, so it opens no file meanwhile.
    this.#isAwaitedSafely = !parent || (this.#isInForeground && !parent.mayBeAwaited);
    this.#isBelowPipe = parent !== undefined && parent.#mayHoldUpPipe;
  }

  get #pipes(): Pipe[] {
    return this.tcb.fds.all().flatMap(({ entry }) => entry instanceof Channel && entry.pipe || []);
  }

  /** Whether a thread at a pipe could come to wait for this one, however indirectly. */
  get #mayHoldUpPipe(): boolean {
    return this.#isBelowPipe || this.#pipes.some(({ limit }) => limit === undefined);
  }

  /** Only the foreground has the keyboard. */
  get #isInForeground(): boolean {
    return this.tcb.terminal.readLine !== undefined;
  }

  /** Whether a thread that wants a file could come to wait for this one, however indirectly. */
  get mayBeAwaited(): boolean {
    return !this.#isAwaitedSafely || this.tcb.fds.files().length > 0;
  }

  /** The first thread is the user's own shell, which stays when its line is done. */
  get isDone(): boolean {
    return this.hasFinished && (this.tcb.terminated || !this.tcb.endsWithParent);
  }

  /** Whatever ends a wait in a race wakes the thread at once, so one that does not run is at rest. */
  get isRunning(): boolean {
    return !this.next && !this.pause && !this.tcb.waiting && !this.isDone;
  }

  /** Such as `thread 3, at line 5 of counter,`. */
  get whereabouts(): string {
    const { name, line } = this.place ?? {};
    return `thread ${this.tcb.tid}${name === undefined ? "" : `, at line ${line} of ${escapeLine(name)},`}`;
  }

  callOf(deed: Deed, sharing: Sharing): NextCall {
    const [{ tid }, { call }] = [this.tcb, deed];
    // Another's child can be waited for once it has been adopted.
    const isForStranger = deed.call === "wait" && !this.#started.has(deed.tid);
    const endsJobs = deed.call === "exit" && !deed.leavesJobs;
    const mayDeadlock = () => (sharing === "exclusive" && this.mayBeAwaited) || this.#mayHoldUpPipe;
    return {
      tid,
      deed,
      isAutomatic: call === "exec" || call === "setName" || this.#isPlumbing(deed) ||
        ((call === "wait" || call === "join") && !isForStranger && !mayDeadlock()),
      showsIn: this.#detailThatShows(deed),
      sees: call === "look" || hasTrait(call, "sees exits") || isForStranger
        ? Detail.all
        : hasTrait(call, "needs closed files") || call === "stat" || call === "list" || endsJobs
        ? Detail.closes
        : undefined,
      isInForeground: this.#isInForeground,
    };
  }

  /** For the end of a thread, and for the shell's closing of a file. */
  #detailThatShows(deed: Deed): Detail | undefined {
    const { endsWithParent, fds } = this.tcb;
    if (deed.call === "exit" && endsWithParent) {
      const seen = fds.all().filter(({ entry }) => !closesUnseen(entry));
      return seen.length === 0 ? Detail.all : seen.length === fds.files().length ? Detail.closes : undefined;
    }
    const closed = !("isShells" in deed)
      ? -1
      : deed.call === "dup2"
      ? deed.to
      : deed.call === "close"
      ? deed.fd
      : -1;
    return fds.at(closed) instanceof FileTableEntry ? Detail.closes : undefined;
  }

  /** Whether it is one of the shell's own calls that no other thread can notice. */
  #isPlumbing(deed: Deed): boolean {
    if (!("isShells" in deed)) return false;
    const { fds } = this.tcb;
    const entry = "fd" in deed ? fds.at(deed.fd) : null;
    const letsGoUnseen = (fd: number) => {
      const entry = fds.at(fd);
      return !entry || closesUnseen(entry) || this.#isPrivate(entry) ||
        fds.all().some((other) => other.entry === entry && other.fd !== fd);
    };
    switch (deed.call) {
      case "pipe":
      case "dup":
        return true;
      case "open":
        return isDevice(deed.name);
      case "dup2":
        return letsGoUnseen(deed.to);
      case "close":
        // A read end that the shell closes is a spare one. The command that reads it still has its own.
        return entry instanceof Channel || letsGoUnseen(deed.fd);
      default:
        return entry !== null && this.#isPrivate(entry);
    }
  }

  #isPrivate(entry: Entry): boolean {
    return entry instanceof Channel && (entry.pipe ? !this.#sharedPipes.has(entry.pipe) : !isTerminal(entry));
  }

  /** Resolves when the thread is let go. */
  standBefore(call: NextCall): Promise<void> {
    this.next = call;
    return new Promise((go) => this.#go = go);
  }

  /** It has finished, so no budget counts its program's text and its variables any more. */
  forgetProgram(): void {
    this.place = this.scope = this.checkpoint = undefined;
  }

  letGo(): void {
    [this.next, this.commandsSinceCall] = [undefined, 0];
    this.#go();
  }

  passCheckpoint(construct: object, { describe, at }: { describe?(): string | undefined; at: number }): void {
    if (!this.#beginnings.has(construct)) this.#beginnings.set(construct, at);
    const since = this.#beginnings.get(construct)!;
    const state = since < at ? describe?.() : undefined;
    if (state) {
      this.checkpoint = {
        at,
        since,
        state: `${this.#pipes.map((pipe) => this.#sharedPipes.has(pipe))} ${state}`,
      };
    }
  }
}

/** A reader waits for the end of a pipe, so it cannot tell when a write end was closed. */
function closesUnseen(entry: Entry): boolean {
  return entry instanceof Channel && !(entry.pipe && entry.mode === "r");
}
