// Puts the frames of one command's reply in order. After a reconnect they may come twice, or ahead of a gap.

import type { Output } from "./frames.ts";

export class Reply {
  #next = 0;
  #early = new Map<number, Output>();
  #latest: Output | undefined;
  #answered: Output | undefined;

  /** The frame that asked for input, if that was sent and nothing has come since. */
  get answeredQuestion(): Output | undefined {
    return this.#answered === this.#latest ? this.#answered : undefined;
  }

  noteAnswer(): void {
    this.#answered = this.#latest;
  }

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
    for (const [part, frame] of waiting) [this.#next, this.#latest] = [part + 1, frame];
    return waiting.map(([, frame]) => frame);
  }

  #takeReady(): Output[] {
    const ready: Output[] = [];
    for (let frame; (frame = this.#early.get(this.#next));) {
      this.#early.delete(this.#next++);
      ready.push(this.#latest = frame);
    }
    return ready;
  }
}
