// Checks on what goes into the socket and what comes out of it.

import { MAX_LINE_LENGTH } from "../shell/limits.ts";
import { grouped, utf8 } from "../text/mod.ts";
import { MAX_FRAME_BYTES } from "./frames.ts";

/** Room for the fields around a line. */
const FRAME_OVERHEAD = 80;

/** Why the server would not take this line, if it would not. */
export function whyTooLong(line: string): string | undefined {
  if (line.length > MAX_LINE_LENGTH) {
    return `the line has ${grouped(line.length)} characters, and the limit is ${grouped(MAX_LINE_LENGTH)}`;
  }
  const bytes = utf8(JSON.stringify(line)).length + FRAME_OVERHEAD;
  if (bytes > MAX_FRAME_BYTES) {
    return `the line needs a frame of ${grouped(bytes)} bytes, and the limit is ${grouped(MAX_FRAME_BYTES)}`;
  }
}

/** Clients ignore what they do not know. */
export function parseJson(data: string): unknown {
  try {
    return JSON.parse(data);
  } catch {
    return undefined;
  }
}
