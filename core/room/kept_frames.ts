// The latest frames of one thread, for a client that asks for them again.

import { bytesOfText } from "../shell/limits.ts";
import type { UserBudget } from "./pacing/budget.ts";

export const MAX_KEPT_FRAMES = 1024;
export const MAX_KEPT_LENGTH = 1024 * 1024;
const BYTES_PER_FRAME = 64;

export interface KeptFrame {
  /** That of its request, if it has one. */
  readonly id: number | undefined;
  readonly text: string;
  /** The number of the peer that it was last sent to. */
  sentTo: number | undefined;
}

export class KeptFrames {
  /** Oldest first. */
  readonly all: KeptFrame[] = [];
  /** The latest request of which a frame is no longer kept. */
  forgottenId = 0;
  readonly #memory: UserBudget;
  #length = 0;

  constructor(memory: UserBudget) {
    this.#memory = memory;
  }

  add(frame: KeptFrame): void {
    this.all.push(frame);
    this.#count(frame, 1);
    while (this.#isTooMuch) this.#forgetOldest();
  }

  remove(frame: KeptFrame): void {
    const place = this.all.indexOf(frame);
    if (place >= 0) this.#count(this.all.splice(place, 1)[0], -1);
  }

  clear(): void {
    while (this.all.length > 0) this.#forgetOldest();
  }

  /** When memory is short, a frame that has been sent once is not kept for a second time. */
  get #isTooMuch(): boolean {
    return this.all.length > MAX_KEPT_FRAMES || this.#length > MAX_KEPT_LENGTH ||
      (this.#memory.isOver && this.all[0]?.sentTo !== undefined);
  }

  #forgetOldest(): void {
    const oldest = this.all.shift()!; // `splice` would move all the others
    this.forgottenId = oldest.id ?? this.forgottenId;
    this.#count(oldest, -1);
  }

  #count({ text }: KeptFrame, sign: 1 | -1): void {
    this.#length += sign * text.length;
    this.#memory.force(sign * (BYTES_PER_FRAME + bytesOfText(text.length)));
  }
}
