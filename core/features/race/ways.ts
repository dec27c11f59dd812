// A search has too many states to keep a situation for each. It keeps the choices that lead there, and follows them again.

import type { Situation } from "./situation.ts";
import type { Situations } from "./situations.ts";

/** The latest choice, and those before it. The way to the first situation has none. */
export interface Way {
  readonly tid: number;
  readonly previous: Way | undefined;
}

export const NO_CHOICES: Way = { tid: 0, previous: undefined };

/** A thread that loops over unseen calls must not keep the others from being tried. */
const MOST_UNSEEN_CALLS = 4;

/** A search asks for ways that begin alike, so few choices are left to follow. */
const MOST_REMEMBERED = 500;

export class Ways {
  readonly #situations: Situations;
  readonly #first: Situation;
  readonly #mostUnseen: number;
  #remembered = new Map<Way, Situation>();

  /** If it `runsOn`, a thread is not stopped before a call that no other can see. */
  constructor(situations: Situations, { first, runsOn }: { first: Situation; runsOn: boolean }) {
    this.#situations = situations;
    this.#first = first;
    this.#mostUnseen = runsOn ? MOST_UNSEEN_CALLS : 0;
  }

  /** The situation at the next choice, if this thread is chosen. */
  async after(situation: Situation, tid: number): Promise<Situation> {
    situation = await this.#situations.after(situation, tid);
    for (let i = 0; i < this.#mostUnseen && this.#situations.goesUnseen(situation, tid); i++) {
      situation = await this.#situations.after(situation, tid);
    }
    return situation;
  }

  async endOf(way: Way): Promise<Situation> {
    // After `clear`, V8 would keep all that the map has held until the next full collection.
    if (this.#remembered.size > MOST_REMEMBERED) this.#remembered = new Map();
    const rest = [];
    for (; way.previous && !this.#remembered.has(way); way = way.previous) rest.push(way);
    let situation = this.#remembered.get(way) ?? this.#first;
    for (const each of rest.reverse()) {
      this.#remembered.set(each, situation = await this.after(situation, each.tid));
    }
    return situation;
  }
}
