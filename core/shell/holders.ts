// A child thread or a function may outlive the line that it is a part of. So that line's memory is counted as the
// kernel counts an entry's descriptors: it goes with its last holder.

export type Release = () => void;

export class Holders {
  readonly #onGone: () => void;
  #count = 0;

  constructor(onGone: () => void) {
    this.#onGone = onGone;
  }

  hold(): Release {
    let isHeld = true;
    this.#count++;
    return () => {
      if (isHeld && --this.#count === 0) this.#onGone();
      isHeld = false;
    };
  }
}
