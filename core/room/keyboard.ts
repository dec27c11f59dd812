// Lines that a client has typed for whatever reads the terminal. Null is the end of input.

import { SystemError } from "../fs/errors.ts";
import { MAX_LINE_LENGTH } from "../shell/limits.ts";
import type { Reservation } from "../shell/terminal.ts";
import { grouped } from "../text/mod.ts";

/** At worst each character is an empty line, which takes a slot in the list. */
const BYTES_PER_CHARACTER = 8;

export class Keyboard {
  readonly #memory: Reservation;
  #lines: (string | null)[] = [];
  #size = 0;
  #reader: ((line: string | null) => void) | undefined;

  constructor(memory: Reservation) {
    this.#memory = memory;
  }

  get isEmpty(): boolean {
    return this.#lines.length === 0;
  }

  type(text: string | null): void {
    const line = text?.replace(/\r?\n$/, "") ?? null;
    if (this.#size + (line?.length ?? 0) > MAX_LINE_LENGTH) {
      throw new SystemError(
        "E2BIG",
        `the limit on input that is not read yet is ${grouped(MAX_LINE_LENGTH)} characters`,
      );
    }
    if (this.#reader) {
      this.#reader(line);
      this.#reader = undefined;
    } else {
      this.#resize(this.#size + sizeOf(line));
      this.#lines.push(line);
    }
  }

  readLine(): Promise<string | null> {
    const line = this.#lines.shift();
    if (line === undefined) return new Promise((resolve) => this.#reader = resolve);
    this.#resize(this.#size - sizeOf(line));
    return Promise.resolve(line);
  }

  /** As Ctrl-C does on a tty. */
  discard(): void {
    this.#lines = [];
    this.#resize(0);
    this.#reader = undefined;
  }

  #resize(size: number): void {
    this.#memory.resize(BYTES_PER_CHARACTER * size);
    this.#size = size;
  }
}

function sizeOf(line: string | null): number {
  return (line?.length ?? 0) + 1;
}
