// Starts and ends a room's presentation, and sends it to the terminals. Each gets the text that it has not had yet.

import { Key } from "../../base/services.ts";
import type { Delivery } from "../../room/broadcaster.ts";
import type { Room } from "../../room/room.ts";
import type { Session } from "../../room/session.ts";
import { Presentation } from "./presentation.ts";

export const PODIUM: Key<Podium> = new Key();

export class Podium {
  presentation: Presentation | undefined;
  readonly #room: Room;
  readonly #sendSoon: () => void;
  /** The show that each has, and the number of its last piece. */
  readonly #had = new WeakMap<Session, { id: string; last: number }>();

  constructor(room: Room) {
    this.#room = room;
    this.#sendSoon = room.broadcaster.feed(() => this.#gather(), { leastMs: 50, mostMs: 1000, factor: 6 });
    room.greeted.listen((session) => this.#greet(session));
    room.left.listen((session) => {
      this.presentation?.remove(session);
      if (this.presentation?.hasTerminals === false) this.stop();
    });
  }

  /** Whoever has said so last leads. */
  present(lecturer: Session): void {
    this.presentation ??= new Presentation(lecturer, this.#room.history, this.#sendSoon);
    for (const session of this.#room.sessions().filter(isLecturers)) this.presentation.add(session);
    this.presentation.handTo(lecturer);
  }

  stop(): void {
    this.presentation?.end();
    this.presentation = undefined;
    this.#sendSoon();
  }

  /** One who has just come, or come back, gets all that is kept. A page may still have a show that is over. */
  #greet(session: Session): void {
    this.#had.delete(session);
    if (this.presentation) this.#sendSoon();
    else if (session.page) session.outbox.send({ type: "show", show: null });
    if (isLecturers(session)) this.presentation?.add(session);
  }

  async #gather(): Promise<Delivery> {
    const show = this.presentation?.show;
    const frames = new Map<number, string>();
    const frameAfter = (last: number) => {
      const texts = show!.texts.filter(({ number }) => number > last);
      return frames.set(last, JSON.stringify({ type: "show", show: { ...show, texts } })).get(last)!;
    };
    await new Promise(this.#room.storage.whenDurable);
    return (session) => {
      const { outbox, terminal, tcb } = session;
      const had = this.#had.get(session);
      if (!terminal.interactive || tcb.away || (!show && !had)) return;
      if (outbox.catchingUp()) return this.#sendSoon();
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

/** A program with the operator's key has no terminal to show. */
function isLecturers({ tcb, terminal }: Session): boolean {
  return tcb.role === "operator" && terminal.interactive;
}
