// A history that `calls --clear` turns off and on again. Two processes differ by more than the history costs, so
// one server must be its own baseline.

import { History as RealHistory } from "../../../core/timeline/history.ts";

export * from "../../../core/timeline/history.ts";

export class History extends RealHistory {
  #kernel;
  #isOn = true;

  constructor(kernel) {
    super(kernel);
    this.#kernel = kernel;
  }

  override clear() {
    if (this.#isOn) this.pause();
    else this.follow(this.#kernel);
    this.#isOn = !this.#isOn;
  }
}
