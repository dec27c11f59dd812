import { Buffer } from "node:buffer";
import * as ws from "ws";

/** What `send` of `ws` does, at once. */
export class FrameWriter {
  #sender;

  constructor(stream) {
    this.#sender = new (ws as any).Sender(stream);
  }

  add = (text) => this.#sender.send(Buffer.from(text), { binary: false, fin: true, mask: false });
  flush() {}
}

export function flushAll() {}
