// One thread of a run. It runs its shell until the next call, and stands there until it is let go.

import { hasTrait } from "../../kernel/perform.ts";
import type { Sharing } from "../../kernel/rules.ts";
import type { TCB } from "../../kernel/tcb.ts";
import type { Place } from "../../shell/language/syntax.ts";
import type { CallScheduler, Deed } from "../../shell/terminal.ts";
import { escapeLine } from "../../text/mod.ts";
import type { NextCall } from "./call.ts";

/** Threads that share a pipe or a buffer. What one of them does may depend on how far the others have come. */
export interface Party {
  /** The tid of its first thread. */
  readonly id: number;
  readonly members: Racer[];
  /**
   * It passed its latest checkpoint after the run's call `at`, in a list or a loop that began after the earlier call
   * `since`. What has happened in between matters only as far as it shows in `state`.
   */
  checkpoint?: { at: number; since: number; state: string };
}

export class Racer {
  /** These two are set when the kernel has started the thread. */
  tcb!: TCB;
  party!: Party;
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
  /** For each list or loop, the number of the call after which it began. Undefined if the thread had company then. */
  readonly #beginnings = new WeakMap<object, number | undefined>();
  #isAwaitedSafely = false;
  #go = () => {};

  constructor(readonly sharesStreams: boolean) {}

  start(tcb: TCB, parent: Racer | undefined): void {
    this.tcb = tcb;
    this.party = this.sharesStreams ? parent!.party : { id: tcb.tid, members: [] };
    this.party.members.push(this);
    if (parent) parent.#started.add(tcb.tid);
    // In the foreground a parent does nothing but wait, so it opens no file meanwhile.
    this.#isAwaitedSafely = !parent || (this.#isInForeground && !parent.mayBeAwaited);
  }

  /** Only the foreground has the keyboard. */
  get #isInForeground(): boolean {
    return this.tcb.terminal.readLine !== undefined;
  }

  /** Whether a thread that wants a file could come to wait for this one, however indirectly. */
  get mayBeAwaited(): boolean {
    return !this.#isAwaitedSafely || this.tcb.ftEnt.some(Boolean);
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
    const [{ tid, endsWithParent, ftEnt }, { call }] = [this.tcb, deed];
    // Another's child can be waited for once it has been adopted.
    const isForStranger = deed.call === "wait" && !this.#started.has(deed.tid);
    const mayDeadlock = sharing === "exclusive" && this.mayBeAwaited;
    const holdsNothing = !ftEnt.some(Boolean) && this.party.members.length === 1;
    return {
      tid,
      deed,
      isAutomatic: call === "exec" || call === "setName" ||
        ((call === "wait" || call === "join") && !isForStranger && !mayDeadlock),
      endsProgram: call === "exit" && this.#isInForeground,
      isQuietExit: call === "exit" && endsWithParent && holdsNothing,
      isProbing: call === "look" || hasTrait(call, "sees exits") || isForStranger,
    };
  }

  /** Resolves when the thread is let go. */
  standBefore(call: NextCall): Promise<void> {
    this.next = call;
    return new Promise((go) => this.#go = go);
  }

  /** It has finished, so no budget counts its program's text and its variables any more. */
  forgetProgram(): void {
    this.place = this.scope = undefined;
    if (this.party.members.length === 1) this.party.checkpoint = undefined;
  }

  letGo(): void {
    [this.next, this.commandsSinceCall] = [undefined, 0];
    this.#go();
  }

  passCheckpoint(construct: object, { describe, at }: { describe(): string | undefined; at: number }): void {
    const isAlone = this.party.members.every((member) => member === this || member.isDone);
    if (!this.#beginnings.has(construct)) this.#beginnings.set(construct, isAlone ? at : undefined);
    const since = this.#beginnings.get(construct) ?? at;
    const state = isAlone && since < at ? describe() : undefined;
    if (state) this.party.checkpoint = { at, since, state };
  }
}
