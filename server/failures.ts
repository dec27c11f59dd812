// Turns whatever was thrown into something to tell a user.

import { messageOf, SystemError } from "../core/fs/errors.ts";
import { log, logBug } from "./log.ts";

/** True for a failure of the host's own system calls, such as a full disk. */
export function isHostError(error: unknown): error is Error {
  return error instanceof Error && /\(os error \d+\)/.test(error.message);
}

/** Without the path on the server that a host's error ends in, which is none of the users' business. */
export function causeOf(error: unknown): string {
  return messageOf(error).split(" (os error")[0];
}

/** A bug is logged, and users hear only that there was one. */
export function asSystemError(error: unknown): SystemError {
  if (error instanceof SystemError) return error;
  if (isHostError(error)) {
    log(`the disk failed: ${error.message}`);
    return new SystemError("EIO", `the server's disk failed: ${causeOf(error)}`);
  }
  logBug(error);
  return new SystemError("EIO", "the server made a mistake; its log has the details");
}
