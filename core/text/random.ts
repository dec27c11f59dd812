// Choices that a text seeds. The same seed gives the same choices on every machine.

import { sha256 } from "@noble/hashes/sha2.js";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import { getInt32 } from "../base/bytes.ts";
import { utf8 } from "./escapes.ts";

export class Random {
  readonly #generator: ReturnType<typeof xoroshiro128plusFromState>;

  /** A hash fills all 128 bits of the state, so a question gives away neither its seed nor a related one. */
  static seeded(seed: string): Random {
    const hash = sha256(utf8(seed));
    return new Random([0, 4, 8, 12].map((at) => getInt32(hash, at)));
  }

  private constructor(state: number[]) {
    this.#generator = xoroshiro128plusFromState(state);
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return uniformInt(this.#generator, least, most);
  }

  chance(probability: number): boolean {
    return this.between(0, 999) < 1000 * probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    const rest = [...items];
    return items.map(() => rest.splice(this.between(0, rest.length - 1), 1)[0]);
  }
}
