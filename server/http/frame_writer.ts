// Writes WebSocket text frames (RFC 6455) to a TCP stream.
//
// This file holds two tricks. The plain way is `send` of `ws`; docs/performance.md says what the tricks buy.
// - Frames are written at the end of the round, one stream after the other. A peer's frames then share one
//   system call, and a client on the same machine is woken once for many replies.
// - The latest frame is remembered, so a broadcast is encoded once for all its receivers.

import { Buffer } from "node:buffer";
import type { Writable } from "node:stream";
import { nextRound } from "../clock.ts";

/** So many streams are worth writing before the round ends. */
const ENOUGH_WAITING = 16;

/** More streams than this are written at once, so that the time is charged to whoever sends to so many. */
const MOST_WAITING = 128;

/** So much is worth a write of its own. */
const FLUSH_BYTES = 64 * 1024;

let waiting: FrameWriter[] = [];
let latest: { text: string; bytes: Buffer } = { text: "", bytes: Buffer.alloc(0) };

export class FrameWriter {
  readonly #stream: Writable;
  readonly #beforeWrite: (size: number) => (() => void) | undefined;
  /** The frames that the stream has not been given yet, and their bytes. */
  #frames: Buffer[] | undefined;
  #size = 0;

  /** `beforeWrite` may return a function, which is called when those bytes have left. */
  constructor(stream: Writable, beforeWrite: (size: number) => (() => void) | undefined) {
    this.#stream = stream;
    this.#beforeWrite = beforeWrite;
    stream.prependListener("end", () => this.flush()); // `ws` then ends our side too
  }

  add(text: string): void {
    if (text !== latest.text) latest = { text, bytes: encode(text) };
    this.#size += latest.bytes.length;
    if (this.#frames) this.#frames.push(latest.bytes);
    else {
      this.#frames = [latest.bytes];
      this.#flushSoon();
    }
    if (this.#size > FLUSH_BYTES) this.flush();
  }

  #flushSoon(): void {
    if (waiting.push(this) === 1) nextRound().then(flushAll);
    else if (waiting.length === ENOUGH_WAITING) queueMicrotask(flushAll);
    else if (waiting.length > MOST_WAITING) flushAll();
  }

  /** Call this before anything else is written to the stream, if the order matters. */
  flush(): void {
    const [frames, size] = [this.#frames, this.#size];
    this.#frames = undefined;
    this.#size = 0;
    if (!frames || !this.#stream.writable) return;
    this.#stream.write(frames.length === 1 ? frames[0] : Buffer.concat(frames), this.#beforeWrite(size));
  }
}

export function flushAll(): void {
  const writers = waiting;
  waiting = [];
  for (const writer of writers) writer.flush();
}

function encode(text: string): Buffer {
  const length = Buffer.byteLength(text);
  const headerSize = length < 126 ? 2 : length < 65_536 ? 4 : 10;
  const bytes = Buffer.allocUnsafe(headerSize + length);
  bytes[0] = 0x81;
  bytes[1] = headerSize === 2 ? length : headerSize === 4 ? 126 : 127;
  if (headerSize === 4) bytes.writeUInt16BE(length, 2);
  if (headerSize === 10) bytes.writeBigUInt64BE(BigInt(length), 2);
  bytes.write(text, headerSize);
  return bytes;
}
