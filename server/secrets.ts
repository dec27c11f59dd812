// Keys and tokens.

import { createHash, timingSafeEqual } from "node:crypto";

/** 128 random bits, safe in a URL. */
export function newSecret(): string {
  return crypto.getRandomValues(new Uint8Array(16)).toHex();
}

/** Takes the same time however much of `given` is right. Digests make the lengths equal. */
export function isSameSecret(given: string, secret: string): boolean {
  const digest = (text: string) => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(given), digest(secret));
}
