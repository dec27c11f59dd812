// One line for each event, on standard error. Keys and tokens never come here.

import { SystemError } from "../fs/errors.ts";
import { escapeLine } from "../text/mod.ts";

export function log(message: string): void {
  console.error("%s", `${new Date().toISOString()} ${escapeLine(message)}`);
}

/** For what should never happen. */
export function describeBug(error: unknown): string {
  return `internal error: ${error instanceof Error ? error.stack : error}`;
}

export function logBug(error: unknown): void {
  log(describeBug(error));
}

/** A bug is logged, and users hear only that there was one. */
export function blameBug(error: unknown): SystemError {
  if (error instanceof SystemError) return error;
  logBug(error);
  return new SystemError("EIO", "the server made a mistake; its log has the details");
}

const QUIET_MS = 60_000;

/** For a fault that clients meet again and again: it writes the same line only once a minute. */
export class LogOnce {
  readonly #written = new Map<string, number>();

  write(message: string): void {
    for (const [line, time] of this.#written) if (time < Date.now() - QUIET_MS) this.#written.delete(line);
    if (this.#written.has(message)) return;
    this.#written.set(message, Date.now());
    log(message);
  }
}
