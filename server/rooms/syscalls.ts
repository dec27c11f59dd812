// The eight calls, `dup` and `dup2`, from a frame to SysLib and back.

import type { SysLib } from "../../core/kernel/syslib.ts";
import type { Result, Syscall } from "../../core/protocol/frames.ts";
import { asSystemError } from "../failures.ts";

/** Returns a promise only for `open` and `read`, which may wait. */
export function answerCall(sys: SysLib, request: Syscall): Result | Promise<Result> {
  const { id } = request;
  try {
    const value = dispatch(sys, request);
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
  const { code, message } = asSystemError(error);
  return { type: "result", id, value: -1, error: { code, message } };
}

function dispatch(sys: SysLib, request: Syscall): number | Promise<number | Uint8Array> {
  switch (request.call) {
    case "format":
      return sys.format(request.files);
    case "open":
      return sys.open(request.name, request.mode);
    case "read":
      return sys.readBytes(request.fd, request.length);
    case "write":
      return sys.write(request.fd, Uint8Array.fromBase64(request.data));
    case "seek":
      return sys.seek(request.fd, request.offset, request.whence);
    case "close":
      return sys.close(request.fd);
    case "delete":
      return sys.delete(request.name);
    case "fsize":
      return sys.fsize(request.fd);
    case "dup":
      return sys.dup(request.fd);
    case "dup2":
      return sys.dup2(request.fd, request.to);
  }
}
