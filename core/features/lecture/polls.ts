// The question that a room has before it, if any, and what each person can do about it.

import { Signal } from "../../base/signal.ts";
import { SystemError } from "../../fs/errors.ts";
import type { Questions } from "../../shell/room.ts";
import { type Reservation, UNLIMITED } from "../../shell/terminal.ts";
import { hasLinkWithKey, withoutLinks } from "../../text/links.ts";
import { detached, grouped } from "../../text/mod.ts";
import type { Card, Revelation } from "./cards.ts";
import { Poll } from "./poll.ts";

const MAX_COMMAND_LENGTH = 1000;

/** One terminal's place in the class. */
export interface Voter {
  /** The terminals of one page share a seat, and so have one answer. */
  readonly seat: string;
  readonly thread: { readonly tid: number; readonly name: string; readonly role: string };
  /** Types `reveal` in another terminal's thread. */
  revealIn(tid: number): Promise<void>;
}

export class Polls {
  /** Everyone's card has changed. */
  readonly changed: Signal = new Signal();
  /** This seat has answered. */
  readonly answered: Signal<string> = new Signal();
  current: Poll | undefined;
  readonly #memory: Reservation;

  /** `memory` pays for the answers to the current question. */
  constructor(memory: Reservation = UNLIMITED) {
    this.#memory = memory;
  }

  cardFor({ seat, thread }: Pick<Voter, "seat" | "thread">): Card | undefined {
    return this.current?.cardFor({ seat, isOperator: thread.role === "operator" });
  }

  /** A question that waits for this thread can no longer be revealed. Returns whether there was one. */
  withdrawFrom(tid: number): boolean {
    const isWaiting = this.current?.asker.tid === tid && !this.current.tally;
    if (isWaiting) this.#show(undefined);
    return isWaiting;
  }

  /** Whoever calls these has checked the voter's rights. */
  questionsFor(voter: Voter): Questions {
    return {
      card: () => this.cardFor(voter),
      ask: (command, { isOfLesson = false } = {}) => this.#ask(command, voter, isOfLesson),
      answer: (text) => {
        this.#poll.answer(voter.seat, text);
        this.answered.emit(voter.seat);
      },
      reveal: (run) => this.#reveal(run, voter),
      settle: (revelation) => this.#settle(this.#poll, revelation),
      hide: (bar) => {
        this.#poll.hide(bar);
        this.changed.emit();
      },
      end: () => this.#show(undefined),
    };
  }

  get #poll(): Poll {
    if (this.current) return this.current;
    throw new SystemError("ENOENT", "there is no question now; the operator asks one with ask COMMAND");
  }

  #ask(command: string, { thread: { tid, name } }: Voter, isOfLesson: boolean): void {
    if (command.length > MAX_COMMAND_LENGTH) {
      throw new SystemError("E2BIG", `the limit for a question is ${grouped(MAX_COMMAND_LENGTH)} characters`);
    }
    if (hasLinkWithKey(command)) {
      throw new SystemError("EINVAL", "the question has a link with a key in it, which everyone would see");
    }
    this.#show(new Poll(detached(command), { tid, name, isOfLesson }, this.#memory));
  }

  async #reveal(run: (command: string) => Promise<Revelation>, voter: Voter): Promise<void> {
    const poll = this.#poll;
    if (poll.tally) return;
    if (poll.asker.isOfLesson) {
      throw new SystemError("EINVAL", "this question is a lesson's; step forward in it");
    }
    if (poll.isRunning) throw new SystemError("EBUSY", "the question's command is running already");
    if (poll.asker.tid !== voter.thread.tid) return await voter.revealIn(poll.asker.tid);
    poll.isRunning = true;
    this.#settle(poll, await run(poll.command).finally(() => poll.isRunning = false));
  }

  #settle(poll: Poll, revelation: Revelation): void {
    const [stdout, stderr, ...why] = [revelation.stdout, revelation.stderr, ...revelation.why].map((text) =>
      withoutLinks(text)
    );
    if (!poll.tally) poll.settle({ ...revelation, stdout, stderr, why });
    this.changed.emit();
  }

  #show(poll: Poll | undefined): void {
    this.#memory.resize(0);
    this.current = poll;
    this.changed.emit();
  }
}
