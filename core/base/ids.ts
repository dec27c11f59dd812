// A name that nothing else has. A page that came over plain HTTP has no `crypto.randomUUID`.

import { hex } from "../text/mod.ts";

export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => hex(byte)).join("");
}
