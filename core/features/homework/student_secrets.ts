// A student's secret is stored only as a slow, salted hash, since it may be a password that they use elsewhere.

import { randomId } from "../../base/ids.ts";
import { isSameSecret } from "../../room/access.ts";
import { Serial } from "../../room/serial.ts";
import { utf8 } from "../../text/mod.ts";
import type { StudentRecord } from "./lab_folder.ts";

const ROUNDS = 100_000;

/** A record takes this many wrong secrets at once, and then one in each period. */
const FREE_GUESSES = 10;
const GUESS_MS = 3000;

/** By a record's salt: when its wrong secrets will all have been waited out. */
const paidOffAt = new Map<string, number>();

type Hashed = StudentRecord["secret"];

/** One hash at a time, beside the event loop, so that a flood of them takes one core at most. */
const hashing = new Serial();

export async function hashSecret(secret: string): Promise<Hashed> {
  const recipe = { salt: randomId(), rounds: ROUNDS };
  return { ...recipe, hash: await hashOf(secret, recipe) };
}

/** After many wrong ones it waits. It never refuses, since then a guesser could lock the owner out. */
export async function isSecretOf(
  hashed: Hashed,
  secret: string,
  sleep: (ms: number) => Promise<unknown>,
): Promise<boolean> {
  const { salt, hash } = hashed;
  const debt = () => Math.max(0, (paidOffAt.get(salt) ?? 0) - Date.now());
  for (let ms; (ms = debt() - (FREE_GUESSES - 1) * GUESS_MS) > 0;) await sleep(ms);
  for (const [other, time] of paidOffAt) if (time < Date.now()) paidOffAt.delete(other);
  // It counts as wrong until it is checked, so that guesses which come together are slowed too.
  paidOffAt.set(salt, Date.now() + debt() + GUESS_MS);
  const isRight = isSameSecret(await hashOf(secret, hashed), hash);
  if (isRight) paidOffAt.set(salt, Date.now() + debt() - GUESS_MS);
  return isRight;
}

function hashOf(secret: string, { salt, rounds }: Omit<Hashed, "hash">): Promise<string> {
  return hashing.run(async () => {
    const key = await crypto.subtle.importKey("raw", utf8(secret), "PBKDF2", false, ["deriveBits"]);
    const recipe = { name: "PBKDF2", hash: "SHA-256", salt: utf8(salt), iterations: rounds };
    return new Uint8Array(await crypto.subtle.deriveBits(recipe, key, 256)).toHex();
  });
}
