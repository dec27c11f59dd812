// Turns whatever was thrown into something to tell a user.

import { messageOf, SystemError } from "../core/fs/errors.ts";
import { blameBug, log } from "../core/room/log.ts";
import { UNSUPPORTED } from "./storage/host_files.ts";
import { FailedFlush, isOutOfDescriptors } from "./storage/patient_files.ts";

/** True for a failure of the host's own system calls, such as a full disk, and for a path that Deno refuses. */
export function isHostError(error: unknown): error is Error {
  return error instanceof FailedFlush || error instanceof Deno.errors.NotCapable ||
    (error instanceof Error && ("syscall" in error || /\(os error \d+\)/.test(error.message)));
}

/** Without the path on the server that a host's error names, which is none of the users' business. */
export function causeOf(error: unknown): string {
  if (error instanceof Deno.errors.NotCapable) return "Deno does not allow it the path";
  return messageOf(error).split(/ \(os error|, \w+ '/)[0];
}

/** What whoever runs the program can do about a host's error, if that is not plain from its message. */
export function remedyFor(error: Error): string | undefined {
  if (error instanceof Deno.errors.NotCapable) {
    return "Deno keeps this program from network paths, mapped drives and devices; " +
      "use a folder on a local drive, or run deno run -A server/main.ts in a checkout";
  }
  if (UNSUPPORTED.test(error.message) || error.message.startsWith("No locks available")) {
    return `this file system cannot ${error instanceof FailedFlush ? "flush" : "lock or rename"} a file, ` +
      "so a disk would not be safe on it; network shares are often so, so use a folder on a local drive";
  }
  if (isOutOfDescriptors(error)) return "raise the limit with ulimit -n";
}

/** A host's error in one line, for whoever runs the program. */
export function explain(error: Error): string {
  const message = error.message.replace(/ \(os error \d+\)|, run again with the --allow-\w+ flag/, "");
  return [message, remedyFor(error)].filter(Boolean).join("; ");
}

/** The cause is logged, and users hear no more than they may. */
export function asSystemError(error: unknown): SystemError {
  if (!isHostError(error) || error instanceof SystemError) return blameBug(error);
  log(`the disk failed: ${explain(error)}`);
  return new SystemError("EIO", `the server's disk failed: ${causeOf(error)}`);
}
