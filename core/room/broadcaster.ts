// The one way to tell a whole room something: changes, notices, who is there, and the inspector's updates.

import type { Account, Pacer, Rhythm } from "./pacing/pacer.ts";
import { type Rest, Throttle } from "./pacing/throttle.ts";
import type { Session } from "./session.ts";

/** Sending to many serves many, so it gets a longer turn than a user does. */
const RHYTHM: Rhythm = { workMs: 8, restMs: 0 };

/** Gives one session its frame, if there is one for it. The frame is made once, before the first is served. */
export type Delivery = (session: Session) => void;

export class Broadcaster {
  readonly #account: Account;
  readonly #sessions: () => Session[];
  readonly #feeds: Throttle[] = [];

  constructor(pacer: Pacer, sessions: () => Session[]) {
    this.#account = pacer.openAccount(RHYTHM);
    this.#sessions = sessions;
  }

  /** Goes through the room's sessions now, in turns. */
  async send(deliver: Delivery): Promise<void> {
    for (const session of this.#sessions()) {
      for (let turn; (turn = this.#account.pace());) await turn;
      deliver(session);
    }
    this.#account.stopWork();
  }

  /**
   * For news that comes often. Returns the function to call when there is some. `gather` then takes all the news
   * so far: at once if the feed has rested, and otherwise after its rest.
   */
  feed(gather: () => Delivery | undefined | Promise<Delivery | undefined>, rest: Rest): () => void {
    const { clock } = this.#account;
    const throttle = new Throttle(async () => {
      const deliver = await gather();
      if (deliver) await this.send(deliver);
      await clock.nextRound(); // the frames are written by then, and the rest should cover that too
    }, { rest, clock });
    this.#feeds.push(throttle);
    return () => throttle.ask();
  }

  /** Resolves once all the news so far has been sent. */
  async flush(): Promise<void> {
    await Promise.all(this.#feeds.map((feed) => feed.hurry()));
  }

  stop(): void {
    for (const feed of this.#feeds) feed.stop();
  }
}
