// What descriptors 0, 1 and 2 lead to.

import { utf8 } from "../text/mod.ts";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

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
  /** Counts memory against its user's budget. `resize` throws a SystemError if that does not allow the size. */
  reserve?(): { resize(bytes: number): void };
  /** Its thread has no clock, so a `sleep` is over at once. */
  readonly skipsSleep?: boolean;
}

export function inform(terminal: Terminal, text: string): void {
  if (terminal.inform) terminal.inform(text);
  else terminal.write(STDERR, utf8(text));
}
