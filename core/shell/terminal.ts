// What the shell needs from whoever runs it: a screen and a budget, and perhaps an audience or a scheduler.

import { realTimer } from "../base/timer.ts";
import type { Call } from "../kernel/call.ts";
import type { Reservation, Terminal } from "../kernel/terminal.ts";
import type { Action, Replay, WantedFile } from "./actions.ts";
import type { Place } from "./language/syntax.ts";

export type { Reservation };

/** For memory that counts against nobody. */
export const UNLIMITED: Reservation = { resize() {} };

/** Where a thread prints and reads. */
export interface ThreadScreen extends Pick<Terminal, "write" | "inform"> {
  readLine?(prompt: string): Promise<string | null>;
  /** `memory` pays for it. Nothing more is taken once `isOver` aborts. */
  readFile?(wanted: WantedFile, options: { memory: Reservation; isOver: AbortSignal }): Promise<Uint8Array>;
  /** Until the function that it returns is called, nothing on it goes into a copy of the terminal. */
  keepPrivate?(): () => void;
}

/** Someone who sits at the screen, as opposed to a program. */
export interface Audience {
  /** A dim line. */
  remark(text: string): void;
  act(action: Action): void;
  /** Lets them step through what the command did. A timeline that is no part of the room's history is `packed`. */
  offer(replay: Replay, packed?: Uint8Array): void;
}

/** What pays for a thread's time and memory. */
export interface Budget extends Required<Pick<Terminal, "pace" | "after">> {
  reserve(): Reservation;
  /** A terminal for a child thread. Its `end` is called when the child is done. */
  forJob(): ShellTerminal & { end(): void };
}

/** A system call, or one of the other things that threads can see of each other. */
export type Deed =
  | Call
  /** At the kernel's tables, as by `ps`. */
  | { call: "look"; command: string }
  /** On the screen, when the descriptor for that leads elsewhere. */
  | { call: "print"; fd: 1 | 2; data: Uint8Array }
  | { call: "setName"; name: string };

/** Chooses the order of the threads' calls, as a race does. A room has none, and gives its turns between commands. */
export interface CallScheduler {
  /** It is awaited before each deed. Printing on the screen is a system call too. */
  beforeCall(deed: Deed): Promise<void>;
  /** Takes what a command would print of its call's return value. The `[TID]` of a job is not printed at all. */
  noteResult(text: string): void;
  atStatement?(place: Place, scope: { variables(): { name: string; value?: string }[] }): void;
  /** All that has changed since the first checkpoint of this `construct` is in what `describe` returns, if anything. */
  atCheckpoint?(construct: object, describe: () => string | undefined): void;
  /** A limit ends the whole program. */
  stopped?(message: string): void;
}

/** The four together. The kernel gets the same, as the thread's `Terminal`. */
export interface ShellTerminal extends ThreadScreen, Budget, Pick<Terminal, "skipsSleep"> {
  readonly audience?: Audience;
  readonly scheduler?: CallScheduler;
}

/** A terminal with nobody at it. Its jobs print on it too. By default it sets no limits. */
export function unattended(parts: ThreadScreen & Partial<ShellTerminal>): ShellTerminal {
  const terminal: ShellTerminal = {
    pace: () => undefined,
    after: realTimer,
    reserve: () => UNLIMITED,
    forJob: () => ({ ...terminal, end() {} }),
    ...parts,
  };
  return terminal;
}
