// Keeps what is slow to make, as far as there is memory for it.

import { SystemError } from "../../fs/errors.ts";
import type { Reservation } from "../../shell/terminal.ts";

type Weighed<T> = { value: T; bytes: number };

export class Cache<T> {
  readonly #reserve: () => Reservation;
  readonly #items = new Map<string, { making: Promise<T>; memory: Reservation }>();

  constructor(reserve: () => Reservation) {
    this.#reserve = reserve;
  }

  /** Those who ask while it is being made wait for the same one. A failure is not kept. */
  get(key: string, make: () => Weighed<T> | Promise<Weighed<T>>): Promise<T> {
    const known = this.#items.get(key);
    if (known) return known.making;
    const memory = this.#reserve();
    const isCurrent = () => this.#items.get(key)?.memory === memory;
    const making = Promise.resolve(make()).then(({ value, bytes }) => {
      try {
        if (isCurrent()) memory.resize(bytes);
      } catch (error) {
        if (!(error instanceof SystemError)) throw error;
        this.forget(key);
      }
      return value;
    });
    making.catch(() => isCurrent() && this.forget(key));
    this.#items.set(key, { making, memory });
    return making;
  }

  forget(key: string): void {
    this.#items.get(key)?.memory.resize(0);
    this.#items.delete(key);
  }

  clear(): void {
    for (const key of this.#items.keys()) this.forget(key);
  }
}
