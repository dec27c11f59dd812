// A request's body, within a limit and within its sender's memory.

import type { Context } from "hono";
import { concat } from "../../core/base/bytes.ts";
import { SystemError } from "../../core/fs/errors.ts";
import type { Reservation } from "../../core/shell/terminal.ts";
import { grouped } from "../../core/text/mod.ts";

/** `of` says what the body is, for the message if it has more than `most` bytes. */
export async function receiveBody(
  { req }: Context,
  { most, of, memory }: { most: number; of: string; memory: Reservation },
): Promise<Uint8Array> {
  const requireFit = (size: number) => {
    if (size <= most) return;
    throw new SystemError("EFBIG", `that is too large: the limit for ${of} is ${grouped(most)} bytes`);
  };
  requireFit(Number(req.header("content-length") ?? 0));
  const chunks = [];
  let size = 0;
  try {
    for await (const chunk of req.raw.body ?? []) {
      size += chunk.length;
      requireFit(size);
      memory.resize(size);
      chunks.push(chunk);
    }
  } catch (error) {
    throw error instanceof SystemError ? error : new SystemError("EINTR", "the upload was cut off");
  }
  return concat(chunks);
}
