// A child thread or a function may outlive the line that it is a part of. So that line's memory is counted as the
// kernel counts an entry's descriptors: it goes with its last holder.

export type Release = () => void;

export class Holders {
  #count = 0;

  constructor(readonly onGone: () => void = () => {}) {}

  hold(): Release {
    let isHeld = true;
    this.#count++;
    return () => {
      if (isHeld && --this.#count === 0) this.onGone();
      isHeld = false;
    };
  }
}
