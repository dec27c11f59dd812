// Keeps everyone's card up to date. An answer costs a frame to its seat and, now and then, one to the operator.

import type { Polls } from "../../core/features/lecture/polls.ts";
import type { Broadcaster, Delivery } from "../rooms/broadcaster.ts";
import type { Session } from "../rooms/session.ts";

export class CardFeed {
  readonly #polls: Polls;
  #isNewToAll = false;
  #seats = new Set<string>();

  constructor(broadcaster: Broadcaster, polls: Polls) {
    this.#polls = polls;
    const sendSoon = broadcaster.feed(() => this.#gather(), { leastMs: 50, mostMs: 500, factor: 6 });
    polls.changed.listen(() => {
      this.#isNewToAll = true;
      sendSoon();
    });
    polls.answered.listen((seat) => {
      this.#seats.add(seat);
      sendSoon();
    });
  }

  /** For one who has just come, or come back. A page may still show a card that has gone meanwhile. */
  greet(session: Session): void {
    if (this.#polls.current || session.page) this.#send(session);
  }

  #gather(): Delivery {
    const [isNewToAll, seats] = [this.#isNewToAll, this.#seats];
    [this.#isNewToAll, this.#seats] = [false, new Set()];
    return (session) => {
      if (isNewToAll || seats.has(session.seat) || session.tcb.role === "operator") this.#send(session);
    };
  }

  #send({ seat, tcb: thread, outbox }: Session): void {
    outbox.send({ type: "card", card: this.#polls.cardFor({ seat, thread }) ?? null });
  }
}
