// When each person first came to each room, which is how far back they may look. A person is known again by their
// browser, and by the seat in its storage where cookies are blocked.

import type { PersonMarks } from "../../core/room/site.ts";

/** For all rooms together. Someone who is forgotten comes as a newcomer. */
const MOST_REMEMBERED = 50_000;

export class Arrivals {
  /** Least recently seen first. */
  readonly #moments = new Map<string, number>();

  /** Notes that they are here at step `last` of that history, and returns the moment at which they first were. */
  note({ id, last }: { id: string; last: number }, { browser, seat }: PersonMarks): number {
    const keys = [browser && `${id} browser ${browser}`, seat && `${id} seat ${seat}`].flatMap((key) =>
      key || []
    );
    const arrival = Math.min(last, ...keys.flatMap((key) => this.#moments.get(key) ?? []));
    for (const key of keys) {
      this.#moments.delete(key);
      this.#moments.set(key, arrival);
      if (this.#moments.size > MOST_REMEMBERED) this.#moments.delete(this.#moments.keys().next().value!);
    }
    return arrival;
  }
}
