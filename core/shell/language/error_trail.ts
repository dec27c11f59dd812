// `>` writes nothing after an error, and a typed pipeline ends at one. So a redirected command and a stage of a
// pipeline each keep a trail of the errors that were reported within them.

import type { OutputStream } from "../streams/streams.ts";

export class ErrorTrail {
  /** A file or a pipeline depends on it, or on a trail around it. */
  isRead: boolean;
  readonly #outer: ErrorTrail | undefined;
  /** Where the messages went. */
  readonly #outputs = new WeakSet<OutputStream>();
  #count = 0;

  constructor(outer: ErrorTrail | undefined) {
    this.#outer = outer;
    this.isRead = outer?.isRead ?? false;
  }

  note(stderr: OutputStream): void {
    if (!this.#add(stderr)) return;
    for (let trail = this.#outer; trail && trail.#add(stderr);) trail = trail.#outer;
  }

  /** Whether there was an error, apart from those whose messages went to these outputs. */
  hasErrorBesides(...outputs: (OutputStream | undefined)[]): boolean {
    return this.#count > [...new Set(outputs)].filter((output) => output && this.#outputs.has(output)).length;
  }

  /** Returns whether it is new. What a trail has, the outer ones have too. */
  #add(stderr: OutputStream): boolean {
    if (this.#outputs.has(stderr)) return false;
    this.#outputs.add(stderr);
    this.#count++;
    return true;
  }
}
