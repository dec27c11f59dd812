// Puts the frames of one command's reply in order. After a reconnect they may come twice, or ahead of a gap.

import type { Output } from "../core/protocol.ts";

export class Reply {
  #next = 0;
  #early = new Map<number, Output>();

  get hasGap(): boolean {
    return this.#early.size > 0;
  }

  /** Gives the frames that can be shown now. */
  accept(frame: Output): Output[] {
    const part = frame.part ?? this.#next;
    if (part >= this.#next) this.#early.set(part, frame);
    return this.#takeReady();
  }

  /** Gives up on the missing frames, and gives those that waited for them. */
  skipGaps(): Output[] {
    const waiting = [...this.#early].sort(([a], [b]) => a - b);
    this.#early.clear();
    for (const [part] of waiting) this.#next = part + 1;
    return waiting.map(([, frame]) => frame);
  }

  #takeReady(): Output[] {
    const ready: Output[] = [];
    for (let frame; (frame = this.#early.get(this.#next));) {
      this.#early.delete(this.#next++);
      ready.push(frame);
    }
    return ready;
  }
}
