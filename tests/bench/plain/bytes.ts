export { concat, isZero, resized } from "../../../core/base/bytes.ts";

const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const getInt16 = (bytes, at) => viewOf(bytes).getInt16(at);
export const getInt32 = (bytes, at) => viewOf(bytes).getInt32(at);
export const setInt16 = (bytes, at, value) => viewOf(bytes).setInt16(at, value);
export const setInt32 = (bytes, at, value) => viewOf(bytes).setInt32(at, value);
export const part = (bytes, start, end) => bytes.subarray(start, end);
