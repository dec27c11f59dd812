// The latest frames of one thread, oldest first, for a client that asks for them again.
//
// This file holds a trick: a frame is three items in a row of one list, and a result that is only a number is
// kept as that number. So a flood of calls leaves the garbage collector nothing to move. The plain way is a list
// of objects, each with its text. docs/performance.md says what the trick buys.

import type { ServerMessage } from "../../core/protocol.ts";

/** For a frame that belongs to no request, and for one that has not been sent. */
export const NONE = 0;

const [ID, SENT_TO, CONTENT, ITEMS] = [0, 1, 2, 3];

export interface KeptFrame {
  id: number;
  text: string;
  /** The number of the peer that it was last sent to. */
  sentTo: number;
  markSent(peer: number): void;
}

export class KeptFrames {
  /** The characters of those that are kept as text. */
  length = 0;
  #items: (number | string)[] = [];
  /** The items before this one belong to frames that have been dropped. */
  #start = 0;

  get count(): number {
    return (this.#items.length - this.#start) / ITEMS;
  }

  get isOldestSent(): boolean {
    return this.count > 0 && this.#items[this.#start + SENT_TO] !== NONE;
  }

  /** `text` is the message as JSON. */
  add(message: ServerMessage, { id, text, sentTo }: Omit<KeptFrame, "markSent">): void {
    const isNumber = message.type === "result" && message.data === undefined && !message.error;
    this.#items.push(id, sentTo, isNumber ? message.value : text);
    if (!isNumber) this.length += text.length;
  }

  /** Returns its id. */
  dropOldest(): number {
    const [items, start] = [this.#items, this.#start];
    const content = items[start + CONTENT];
    if (typeof content === "string") this.length -= content.length;
    items[start + CONTENT] = NONE;
    this.#start += ITEMS;
    if (2 * this.#start >= items.length) [this.#items, this.#start] = [items.slice(this.#start), 0];
    return items[start + ID] as number;
  }

  /** Those that `isWanted` accepts. They are valid until a frame is dropped. */
  filter(isWanted: (id: number, sentTo: number) => boolean): KeptFrame[] {
    const items = this.#items;
    const found: KeptFrame[] = [];
    for (let at = this.#start; at < items.length; at += ITEMS) {
      const [id, sentTo, content] = [
        items[at + ID] as number,
        items[at + SENT_TO] as number,
        items[at + CONTENT],
      ];
      if (!isWanted(id, sentTo)) continue;
      const text = typeof content === "string"
        ? content
        : JSON.stringify({ type: "result", id, value: content });
      found.push({ id, text, sentTo, markSent: (peer) => items[at + SENT_TO] = peer });
    }
    return found;
  }
}
