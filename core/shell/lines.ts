// Reads a stream of bytes whole or as lines, without decoding them, and compares lines as the C locale does.

import { concat, resized } from "../base/bytes.ts";
import { SystemError } from "../fs/errors.ts";
import { MAX_FILE_SIZE } from "../fs/inode.ts";
import { grouped } from "../text/mod.ts";
import { BYTES_PER_CHUNK, MAX_PIPE_BUFFER } from "./limits.ts";
import type { Reservation } from "./terminal.ts";

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export const NEWLINE = 10;

/** Each line keeps its newline. The last may have none. `memory` pays for a line that is not whole yet. */
export async function* lines(bytes: Bytes, memory?: Reservation): AsyncGenerator<Uint8Array> {
  let held: Uint8Array[] = [];
  let heldSize = 0;
  for await (const chunk of bytes) {
    let start = 0;
    for (let end; (end = chunk.indexOf(NEWLINE, start) + 1) > 0; start = end) {
      const piece = chunk.subarray(start, end);
      yield heldSize > 0 ? concat([...held, piece]) : piece;
      held = [];
      heldSize = 0;
    }
    if (start < chunk.length) held.push(chunk.subarray(start));
    heldSize += chunk.length - start;
    requireBufferRoom(heldSize);
    memory?.resize(heldSize + held.length * BYTES_PER_CHUNK);
  }
  if (heldSize > 0) yield concat(held);
}

/** All the bytes, or enough of them to tell that there are more than `most`. */
export async function startOf(chunks: Bytes, most: number, memory?: Reservation): Promise<Uint8Array> {
  const held: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    if ((size += chunk.length) > most) break;
    memory?.resize(size + held.length * BYTES_PER_CHUNK);
  }
  return concat(held);
}

/** All the bytes, if a file can hold them. */
export async function collect(chunks: Bytes, memory?: Reservation): Promise<Uint8Array> {
  const bytes = await startOf(chunks, MAX_FILE_SIZE, memory);
  if (bytes.length <= MAX_FILE_SIZE) return bytes;
  throw new SystemError("EFBIG", `that is too much for a file: the limit is ${grouped(MAX_FILE_SIZE)} bytes`);
}

export function withoutNewline(line: Uint8Array): Uint8Array {
  return line.at(-1) === NEWLINE ? line.subarray(0, -1) : line;
}

export function withNewline(bytes: Uint8Array): Uint8Array {
  const line = resized(bytes, bytes.length + 1);
  line[bytes.length] = NEWLINE;
  return line;
}

export function requireBufferRoom(size: number): void {
  if (size <= MAX_PIPE_BUFFER) return;
  throw new SystemError("E2BIG", `the limit on buffered pipe data is ${grouped(MAX_PIPE_BUFFER)} bytes`);
}

/** How many bytes the two have in common at their start. */
export function commonLength(a: Uint8Array, b: Uint8Array): number {
  const shorter = Math.min(a.length, b.length);
  let at = 0;
  while (at < shorter && a[at] === b[at]) at++;
  return at;
}

/** Negative if `a` comes first, positive if `b` does, and 0 if they are the same. */
export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const at = commonLength(a, b);
  return at < a.length && at < b.length ? a[at] - b[at] : a.length - b.length;
}
