// A student's secret is stored only as a slow, salted hash, since it may be a password that they use elsewhere.

import { utf8 } from "../../core/text.ts";
import { isSameSecret, newSecret } from "../secrets.ts";
import type { StudentRecord } from "../storage/lab_folder.ts";
import { Serial } from "../storage/serial.ts";

const ROUNDS = 100_000;

type Hashed = StudentRecord["secret"];

/** One hash at a time, beside the event loop, so that a flood of them takes one core at most. */
const hashing = new Serial();

export async function hashSecret(secret: string): Promise<Hashed> {
  const recipe = { salt: newSecret(), rounds: ROUNDS };
  return { ...recipe, hash: await hashOf(secret, recipe) };
}

export async function isSecretOf(hashed: Hashed, secret: string): Promise<boolean> {
  return isSameSecret(await hashOf(secret, hashed), hashed.hash);
}

function hashOf(secret: string, { salt, rounds }: Omit<Hashed, "hash">): Promise<string> {
  return hashing.run(async () => {
    const key = await crypto.subtle.importKey("raw", utf8(secret), "PBKDF2", false, ["deriveBits"]);
    const recipe = { name: "PBKDF2", hash: "SHA-256", salt: utf8(salt), iterations: rounds };
    return new Uint8Array(await crypto.subtle.deriveBits(recipe, key, 256)).toHex();
  });
}
