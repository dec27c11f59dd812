// What the shell needs from the room around its kernel.

import { Key } from "../base/services.ts";
import type { History } from "../timeline/history.ts";

/** Every method throws a SystemError if it cannot be done. */
export interface ShellRoom {
  /** Nobody else can enter it. */
  readonly isAlone: boolean;
  /** As much of it as this thread's user may see. */
  readonly history: Pick<History, "last" | "stepsAfter" | "stateAfter">;
  /** Ends the thread if its key has been renewed on another server. It is a promise only if that can be. */
  checkKey(): Promise<void> | undefined;
  clearHistory(): void;
}

export const ROOM: Key<ShellRoom> = new Key();
