// The eight calls, `dup` and `dup2`, from a frame to SysLib and back.

import { type CallTo, withBytes } from "../kernel/call.ts";
import { perform } from "../kernel/perform.ts";
import type { SysLib } from "../kernel/syslib.ts";
import type { Result, Syscall } from "../protocol/frames.ts";
import { blameBug } from "./log.ts";

/** Returns a promise only for `open` and `read`, which may wait. */
export function answerCall(sys: SysLib, request: Syscall): Result | Promise<Result> {
  const { id } = request;
  try {
    const value = perform(sys, withBytes(request, Uint8Array.fromBase64) as CallTo<Syscall["call"]>);
    if (typeof value === "number") return success(id, sys.must(value));
    return value.then((value) => success(id, sys.must(value))).catch((error) => failure(id, error));
  } catch (error) {
    return failure(id, error);
  }
}

function success(id: number, value: number | Uint8Array): Result {
  if (typeof value === "number") return { type: "result", id, value };
  return { type: "result", id, value: value.length, data: value.toBase64() };
}

function failure(id: number, error: unknown): Result {
  const { code, message } = blameBug(error);
  return { type: "result", id, value: -1, error: { code, message } };
}
