// An expected failure: an errno-style code and a sentence that names the cause.
// Any other error that reaches the system-call edge is a bug.

import { detached, quote } from "../text/mod.ts";

export type ErrorCode =
  | "E2BIG"
  | "EACCES"
  | "EAGAIN"
  | "EBADF"
  | "EBUSY"
  | "ECHILD"
  | "EDEADLK"
  | "EDQUOT"
  | "EEXIST"
  | "EFBIG"
  | "EINTR"
  | "EINVAL"
  | "EIO"
  | "EMFILE"
  | "ENAMETOOLONG"
  | "ENFILE"
  | "ENOENT"
  | "ENOSPC"
  | "EPERM"
  | "EPIPE"
  | "EROFS"
  | "ESPIPE"
  | "ESRCH"
  | "ESTALE";

export class SystemError extends Error {
  override readonly name = "SystemError";

  constructor(readonly code: ErrorCode, message: string) {
    super(message);
  }
}

export class NoSuchFile extends SystemError {
  constructor(readonly file: string) {
    super("ENOENT", `there is no file ${quote(file)}`);
  }
}

/** For an error that is kept. Its trace holds all that the calls in it held, and its message may quote a long text. */
export function withoutTrace(error: SystemError): SystemError {
  return Object.assign(error, { message: detached(error.message), stack: undefined });
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
