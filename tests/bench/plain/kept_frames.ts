export const NONE = 0;

export class KeptFrames {
  length = 0;
  #frames = [];

  get count() {
    return this.#frames.length;
  }

  get isOldestSent() {
    return this.count > 0 && this.#frames[0].sentTo !== NONE;
  }

  add(_, frame) {
    this.#frames.push(frame);
    this.length += frame.text.length;
  }

  dropOldest() {
    const { id, text } = this.#frames.shift();
    this.length -= text.length;
    return id;
  }

  filter(isWanted) {
    return this.#frames.filter(({ id, sentTo }) => isWanted(id, sentTo))
      .map((frame) => ({ ...frame, markSent: (peer) => frame.sentTo = peer }));
  }
}
