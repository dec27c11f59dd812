// Turns whatever was thrown into something to tell a user.

import { SystemError } from "../core/fs/errors.ts";
import { logBug } from "./log.ts";

/** True for a failure of the host's own system calls, such as a full disk. */
export function isHostError(error: unknown): error is Error {
  return error instanceof Error && /\(os error \d+\)/.test(error.message);
}

/** A bug is logged, and users hear only that there was one. */
export function asSystemError(error: unknown): SystemError {
  if (error instanceof SystemError) return error;
  logBug(error);
  // What follows the cause is a path on the server, which is none of the user's business.
  if (isHostError(error)) {
    return new SystemError("EIO", `the server's disk failed: ${error.message.split(" (os")[0]}`);
  }
  return new SystemError("EIO", "the server made a mistake; its log has the details");
}
