import { sequenceLength } from "../../../core/text/utf8.ts";

export { isContinuation, sequenceLength } from "../../../core/text/utf8.ts";

const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export function codePointAt(bytes, at) {
  try {
    return decoder.decode(bytes.subarray(at, at + sequenceLength(bytes[at]))).codePointAt(0);
  } catch {
    return -1;
  }
}
