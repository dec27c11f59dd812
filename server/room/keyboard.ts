// Lines that a client has typed for whatever reads the terminal. Null is the end of input.

import { SystemError } from "../../core/fs/errors.ts";
import { MAX_LINE_LENGTH } from "../../core/protocol.ts";
import { grouped } from "../../core/text.ts";

export class Keyboard {
  #lines: (string | null)[] = [];
  #size = 0;
  #reader: ((line: string | null) => void) | undefined;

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
      this.#lines.push(line);
      this.#size += sizeOf(line);
    }
  }

  readLine(): Promise<string | null> {
    const line = this.#lines.shift();
    if (line === undefined) return new Promise((resolve) => this.#reader = resolve);
    this.#size -= sizeOf(line);
    return Promise.resolve(line);
  }

  /** As Ctrl-C does on a tty. */
  discard(): void {
    this.#lines = [];
    this.#size = 0;
    this.#reader = undefined;
  }
}

function sizeOf(line: string | null): number {
  return (line?.length ?? 0) + 1;
}
