// gzip, as Deno and every browser have it.

import { concat } from "./bytes.ts";

/** No disk starts as a gzip file does. */
export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export async function gzip(bytes: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(await new Response(through(new CompressionStream("gzip"), bytes)).arrayBuffer());
}

/** Undefined as soon as it has given more than `most` bytes. It rejects if the data is damaged or cut short. */
export async function gunzip(bytes: Uint8Array, most: number = Infinity): Promise<Uint8Array | undefined> {
  const reader = through(new DecompressionStream("gzip"), bytes).getReader();
  const chunks: Uint8Array[] = [];
  for (let size = 0; size <= most;) {
    const { done, value } = await reader.read();
    if (done) return concat(chunks);
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel().catch(() => {});
}

function through(stream: GenericTransformStream, bytes: Uint8Array): ReadableStream<Uint8Array> {
  return new Blob([bytes as BlobPart]).stream().pipeThrough(stream);
}
