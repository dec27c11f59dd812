// Keeps operator links off a terminal while it is on the projector. Each gets a button that copies it.

import { type Signal, signal } from "@preact/signals";

const IN_ITS_PLACE = "(the button below copies it)";

export class OperatorLinks {
  /** Those that have a button. */
  readonly withheld: Signal<string[]> = signal([]);
  /** Those that the terminal has printed. */
  #printed: string[] = [];
  #coming: string | undefined;

  /** The next private output has this link. */
  expect(url: string): void {
    this.#coming = url;
  }

  /** What to print of some private output. */
  textFor(output: string, { isProjected }: { isProjected: boolean }): string {
    const url = this.#coming;
    if (!url || !output.includes(url)) return output;
    this.#coming = undefined;
    this.#printed.push(url);
    if (!isProjected) return output;
    this.withholdPrinted();
    return output.replace(url, IN_ITS_PLACE);
  }

  /** Returns whether there were any. */
  withholdPrinted(): boolean {
    const printed = this.#printed.splice(0);
    if (printed.length > 0) this.withheld.value = [...this.withheld.peek(), ...printed];
    return printed.length > 0;
  }
}
