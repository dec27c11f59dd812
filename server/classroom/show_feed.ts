// Sends a presentation to the room's terminals. Each gets the text that it has not had yet.

import type { Show } from "../../core/features/lecture/cards.ts";
import type { Broadcaster, Delivery } from "../rooms/broadcaster.ts";
import type { Session } from "../rooms/session.ts";
import type { DiskStore } from "../storage/disk_store.ts";

export class ShowFeed {
  readonly sendSoon: () => void;
  readonly #store: DiskStore;
  readonly #current: () => Show | undefined;
  /** The show that each has, and the number of its last piece. */
  readonly #had = new WeakMap<Session, { id: string; last: number }>();

  constructor(
    broadcaster: Broadcaster,
    { store, current }: { store: DiskStore; current(): Show | undefined },
  ) {
    this.#store = store;
    this.#current = current;
    this.sendSoon = broadcaster.feed(() => this.#gather(), { leastMs: 50, mostMs: 1000, factor: 6 });
  }

  /** One who has just come, or come back, gets all that is kept. A page may still have a show that is over. */
  greet(session: Session, { isOn }: { isOn: boolean }): void {
    this.#had.delete(session);
    if (isOn) this.sendSoon();
    else if (session.page) session.outbox.send({ type: "show", show: null });
  }

  async #gather(): Promise<Delivery> {
    const show = this.#current();
    const frames = new Map<number, string>();
    const frameAfter = (last: number) => {
      const texts = show!.texts.filter(({ number }) => number > last);
      return frames.set(last, JSON.stringify({ type: "show", show: { ...show, texts } })).get(last)!;
    };
    await new Promise((resolve) => this.#store.whenDurable(resolve));

    return (session) => {
      const { outbox, terminal, tcb } = session;
      const had = this.#had.get(session);
      if (!terminal.interactive || tcb.away || (!show && !had)) return;
      if (outbox.catchingUp()) return this.sendSoon();
      if (!show) {
        this.#had.delete(session);
        return outbox.send({ type: "show", show: null });
      }
      const last = had?.id === show.id ? had.last : 0;
      this.#had.set(session, { id: show.id, last: show.texts.at(-1)?.number ?? last });
      outbox.sendFrame(frames.get(last) ?? frameAfter(last));
    };
  }
}
