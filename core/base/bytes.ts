// Small tools for bytes. Numbers are signed and big-endian, as Java stores them.
//
// This file holds a trick: it makes no view that it can do without, because a view costs more than the access.
// The plain way is a DataView or a `subarray` each time. docs/performance.md says what the trick buys.

export function getInt16(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 24 >> 16) | bytes[at + 1];
}

export function setInt16(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value >> 8;
  bytes[at + 1] = value;
}

export function getInt32(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
}

export function setInt32(bytes: Uint8Array, at: number, value: number): void {
  setInt16(bytes, at, value >> 16);
  setInt16(bytes, at + 2, value);
}

/** `subarray`, except that all of the bytes are the array itself. */
export function part(bytes: Uint8Array, start: number, end: number): Uint8Array {
  return start === 0 && end >= bytes.length ? bytes : bytes.subarray(start, end);
}

export function isZero(bytes: Uint8Array): boolean {
  for (let i = 0; i < bytes.length; i++) if (bytes[i] !== 0) return false;
  return true;
}

export function concat(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

/** A copy that is cut short, or filled up with zeros. */
export function resized(bytes: Uint8Array, size: number): Uint8Array<ArrayBuffer> {
  const copy = new Uint8Array(size);
  copy.set(part(bytes, 0, size));
  return copy;
}
