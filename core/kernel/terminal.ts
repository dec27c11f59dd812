// What descriptors 0, 1 and 2 lead to in a new thread.

import type { Timer } from "../base/timer.ts";
import { utf8 } from "../text/mod.ts";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

/** Memory that counts against its user's budget. It starts at 0 bytes. */
export interface Reservation {
  /** Throws a SystemError if the budget does not allow the new size. Shrinking always succeeds. */
  resize(bytes: number): void;
}

export interface Terminal {
  write(fd: typeof STDOUT | typeof STDERR, bytes: Uint8Array): void;
  /** Shows a line that belongs on stderr but is no error. */
  inform?(text: string): void;
  /** A line without its newline, or null at the end of input. Absent if nobody can type. */
  readLine?(prompt: string): Promise<string | null>;
  /**
   * Says who runs next. It returns a promise while it is not this thread's turn, and is then asked again.
   * `holdsOthersUp` means that threads may be queued behind this one, so it should not wait for its user.
   */
  pace?(holdsOthersUp?: boolean): Promise<void> | undefined;
  reserve?(): Reservation;
  /** The clock by which its thread sleeps, if that is not the real one. */
  readonly after?: Timer;
  /** Its thread has no clock, so a `sleep` is over at once. */
  readonly skipsSleep?: boolean;
}

export function inform(terminal: Terminal, text: string): void {
  if (terminal.inform) terminal.inform(text);
  else terminal.write(STDERR, utf8(text));
}
