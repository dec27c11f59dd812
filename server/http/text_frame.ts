// A WebSocket text frame of RFC 6455, in one buffer.
//
// This file holds a trick: the latest frame is remembered, so a broadcast is framed once for all its receivers.
// The plain way is `send` of `ws`, which makes a header and a body for each receiver, and writes them with a
// costlier call. docs/performance.md says what the trick buys.

import { Buffer } from "node:buffer";

let latest = { text: "", bytes: Buffer.alloc(0) };

export function textFrame(text: string): Buffer {
  if (text === latest.text) return latest.bytes;
  const length = Buffer.byteLength(text);
  const headerSize = length < 126 ? 2 : length < 65_536 ? 4 : 10;
  const bytes = Buffer.allocUnsafe(headerSize + length);
  bytes[0] = 0x81;
  bytes[1] = headerSize === 2 ? length : headerSize === 4 ? 126 : 127;
  if (headerSize === 4) bytes.writeUInt16BE(length, 2);
  if (headerSize === 10) bytes.writeBigUInt64BE(BigInt(length), 2);
  bytes.write(text, headerSize);
  latest = { text, bytes };
  return bytes;
}
