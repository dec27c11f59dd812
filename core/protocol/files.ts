// Answers a command that has asked for a file.

import { toBase64 } from "@exodus/bytes/base64.js";
import type { WantedFile } from "../shell/actions.ts";
import type { ProtocolClient } from "./client.ts";

const PIECE = 256 * 1024;

/** Without `bytes`, it says that there is none. Of a file that is too large only the size goes. */
export function sendFile(client: ProtocolClient, bytes: Uint8Array | undefined, { most }: WantedFile): void {
  const size = bytes?.length;
  if (!size || size > most) return void client.send({ type: "file", size });
  for (let start = 0; start < size; start += PIECE) {
    client.send({ type: "file", size, data: toBase64(bytes!.subarray(start, start + PIECE)) });
  }
}
