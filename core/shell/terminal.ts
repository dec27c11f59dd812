// What the shell needs from whoever runs it: a terminal, turns, and memory.

import type { Terminal } from "../kernel/terminal.ts";
import type { Action, Replay } from "./actions.ts";
import type { Place } from "./language/syntax.ts";

/** Memory that counts against its user's budget. It starts at 0 bytes. */
export interface Reservation {
  /** Throws a SystemError if the budget does not allow the new size. Shrinking always succeeds. */
  resize(bytes: number): void;
}

/** For memory that counts against nobody. */
export const UNLIMITED: Reservation = { resize() {} };

/** Follows one thread through its program, for whoever chooses the order of the threads. */
export interface Observer {
  atStatement(place: Place, scope: { variables(): { name: string; value?: string }[] }): void;
  /** All that has changed since the first checkpoint of this `construct` is in what `describe` returns, if anything. */
  atCheckpoint(construct: object, describe: () => string | undefined): void;
  /** A limit ends the whole program. */
  stopped(message: string): void;
}

export interface ShellTerminal extends Terminal {
  /** A person is there, who can answer questions. */
  readonly interactive: boolean;
  /** A secret is not shown as it is typed. */
  readLine?(prompt: string, options?: { isSecret?: boolean }): Promise<string | null>;
  /** A dim line that only a person gets. */
  remark(text: string): void;
  act(action: Action): void;
  /** Lets its user step through what the command did. A timeline that is no part of the room's history is `packed`. */
  offer?(replay: Replay, packed?: Uint8Array): void;
  /** Until the function that it returns is called, nothing on it is presented to the class or recorded. */
  keepPrivate?(): () => void;
  pace(holdsOthersUp?: boolean): Promise<void> | undefined;
  /**
   * If it is there, it is awaited before each system call, and printing is such a call. So whoever supplies it
   * chooses the order of the threads' calls. A room gives its turns between commands, by `pace`. The three other
   * things that threads can see of each other wait for it too, as `look`, `print` and `setName`. What a command
   * would print of its call's return value is given to it as `result`, and the `[TID]` of a job is not printed.
   */
  beforeCall?(call: string, args: unknown[]): Promise<void>;
  observer?: Observer;
  reserve(): Reservation;
  /**
   * A terminal for a child thread. Its `end` is called when the child is done. If the child `sharesStreams`,
   * such as a pipe, it and its parent can learn of each other without a system call.
   */
  forJob(child?: { sharesStreams: boolean }): ShellTerminal & { end(): void };
}

/** A terminal with nobody at it. Its jobs print on it too. By default it sets no limits. */
export function unattended(parts: Pick<ShellTerminal, "write"> & Partial<ShellTerminal>): ShellTerminal {
  const nothing = () => {};
  const terminal: ShellTerminal = {
    interactive: false,
    remark: nothing,
    act: nothing,
    pace: () => undefined,
    reserve: () => UNLIMITED,
    forJob: () => ({ ...terminal, end: nothing }),
    ...parts,
  };
  return terminal;
}
