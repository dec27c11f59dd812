// A child thread may outlive the command that started it, and go on using its pipes and its text. So those are
// counted as the kernel counts an entry's descriptors: they go with their last holder.

export type Release = () => void;

export class Holders {
  /** Another thread has been among them, so the order in which they use it is open. */
  isShared = false;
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
