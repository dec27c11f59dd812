// The question that a room has before it, if any. An answer costs a frame to its giver and, now and then, one to
// the operator. Whoever calls a method has checked the caller's rights.

import { Key } from "../../base/services.ts";
import { SystemError } from "../../fs/errors.ts";
import type { Delivery } from "../../room/broadcaster.ts";
import type { Room } from "../../room/room.ts";
import type { Session } from "../../room/session.ts";
import type { Reservation } from "../../shell/terminal.ts";
import { hasLinkWithKey, withoutLinks } from "../../text/links.ts";
import { detached, grouped } from "../../text/mod.ts";
import type { Card, Posed, Revelation } from "./cards.ts";
import { type Ballot, Poll } from "./poll.ts";

const MAX_QUESTION_LENGTH = 1000;

const REVEALED = "The answer is revealed.";

export const POLLS: Key<Polls> = new Key();

export class Polls {
  readonly #room: Room;
  /** It pays for the answers to the current question. */
  readonly #memory: Reservation;
  readonly #sendSoon: () => void;
  #current: Poll | undefined;
  #isNewToAll = false;
  /** Those that were cast since the cards were last sent. */
  #ballots = new Set<Ballot | undefined>();

  constructor(room: Room) {
    this.#room = room;
    this.#memory = room.pacer.openAccount().memory.reserve();
    this.#sendSoon = room.broadcaster.feed(() => this.#gather(), { leastMs: 50, mostMs: 500, factor: 6 });
    // A page that comes back may still show a card that has gone meanwhile.
    room.greeted.listen((session) => (this.#current || session.page) && this.#send(session));
    room.left.listen(({ tcb }) => {
      if (this.#current?.asker.tid !== tcb.tid || this.#current.tally) return;
      this.end();
      room.announce("the question is withdrawn, since the thread that asked it has ended");
    });
    room.closers.push(() => this.end());
  }

  cardFor({ marks, tcb }: Session): Card | undefined {
    return this.#current?.cardFor({ marks, isOperator: tcb.role === "operator" });
  }

  /** Throws unless the current card has that id. */
  requireCurrent(id: string): this {
    if (id === this.#current?.id) return this;
    throw new SystemError("ESTALE", "too late: that question is over");
  }

  /** It takes the place of any earlier question. */
  ask(posed: Posed, { tcb: { tid, name } }: Session, { isOfLesson = false } = {}): void {
    const { text, choices, program } = posed;
    const whole = [text, ...choices ?? []].join(" ");
    if (whole.length > MAX_QUESTION_LENGTH) {
      throw new SystemError(
        "E2BIG",
        `the limit for a question is ${grouped(MAX_QUESTION_LENGTH)} characters`,
      );
    }
    if (hasLinkWithKey(whole)) {
      throw new SystemError("EINVAL", "the question has a link with a key in it, which everyone would see");
    }
    this.end();
    const kept = {
      text: detached(text),
      choices: choices?.map(detached),
      program: program && detached(withoutLinks(program)),
    };
    this.#current = new Poll(kept, { tid, name, isOfLesson }, this.#memory);
    if (!isOfLesson) this.#current.steps.asked = this.#caption("The class is asked a question.");
  }

  answer(text: string, { marks }: Session, at?: number): void {
    this.#ballots.add(this.#poll.answer(marks, text, at));
    this.#sendSoon();
  }

  /** `run` is called only in the terminal that asked. Another one has `reveal` typed there. */
  async reveal(
    session: Session,
    { run, choice }: { run(posed: Posed): Promise<Revelation>; choice: string | undefined },
  ): Promise<void> {
    const poll = this.#poll;
    if (poll.asker.isOfLesson && !poll.tally) {
      throw new SystemError("EINVAL", "this question is a lesson's; step forward in it");
    }
    if (poll.posed.choices) {
      poll.choose(choice);
      poll.steps.revealed ??= this.#caption(REVEALED);
      return this.#changed();
    }
    if (choice !== undefined) {
      throw new SystemError("EINVAL", "this question has no choices; type reveal alone");
    }
    if (poll.tally) return;
    if (poll.isRunning) throw new SystemError("EBUSY", "the question's command is running already");
    if (poll.asker.tid !== session.tcb.tid) return await this.#revealIn(poll.asker.tid, session);
    poll.isRunning = true;
    poll.steps.revealed = this.#caption(REVEALED);
    this.settle(await run(poll.posed).finally(() => poll.isRunning = false), poll);
  }

  settle(revelation: Revelation, poll: Poll = this.#poll): void {
    const [printed, stderr, ...why] = [revelation.printed, revelation.stderr, ...revelation.why].map((text) =>
      withoutLinks(text)
    );
    if (!poll.tally || poll.posed.choices) poll.settle({ ...revelation, printed, stderr, why });
    this.#changed();
  }

  hide(bar: number): void {
    this.#poll.hide(bar);
    this.#changed();
  }

  end(): void {
    this.#memory.resize(0);
    this.#current = undefined;
    this.#changed();
  }

  get #poll(): Poll {
    if (this.#current) return this.#current;
    throw new SystemError("ENOENT", "there is no question now; the operator asks one with ask COMMAND");
  }

  async #revealIn(tid: number, { shell }: Session): Promise<void> {
    const asker = this.#room.sessions().find(({ tcb }) => tcb.tid === tid)!;
    if (asker.queue.isWorking) {
      throw new SystemError("EBUSY", `${asker.tcb.label} asked, and is busy; end its command first`);
    }
    await shell.sys.waitFor({ kind: "work", command: "reveal" }, asker.runUnasked("reveal")).catch(
      (error) => {
        asker.interrupt(); // Ctrl-C in either terminal ends the command
        throw error;
      },
    );
  }

  /** A step of its own, so that a recording has a moment at which the question is open. Returns its number. */
  #caption(text: string): number {
    const { history, inspectors } = this.#room;
    history.addCaption(text);
    inspectors.update();
    return history.last;
  }

  #changed(): void {
    this.#isNewToAll = true;
    this.#sendSoon();
  }

  #gather(): Delivery {
    const [isNewToAll, ballots] = [this.#isNewToAll, this.#ballots];
    [this.#isNewToAll, this.#ballots] = [false, new Set()];
    return (session) => {
      const isNews = isNewToAll || session.tcb.role === "operator" ||
        ballots.has(this.#current?.ballotOf(session.marks));
      if (isNews) this.#send(session);
    };
  }

  #send(session: Session): void {
    session.outbox.send({ type: "card", card: this.cardFor(session) ?? null });
  }
}
