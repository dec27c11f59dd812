// Where a kernel's steps are made durable. The server's store is server/storage/disk_store.ts.
// A kernel without a store lives in memory alone.

import type { Step } from "./step.ts";

export interface Store {
  /** Takes the step of a system call that succeeded. It does not wait for the host's disk. */
  commit(step: Step): void;
  /** Every file is about to go, so the disk should be saved first. If this throws, nothing is erased. */
  beforeErasing(reason: string): void;
  /** Resolves when the disk file has all that was committed. */
  sync(): Promise<void>;
}
