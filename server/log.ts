// One line for each event, on standard error. Keys and tokens never come here.

import { escapeLine } from "../core/text.ts";

export function log(message: string): void {
  console.error("%s", `${new Date().toISOString()} ${escapeLine(message)}`);
}

/** For what should never happen. */
export function logBug(error: unknown): void {
  log(`internal error: ${error instanceof Error ? error.stack : error}`);
}
