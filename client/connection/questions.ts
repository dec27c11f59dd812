// What the page asks the server over HTTP, without a thread. Each rejects with a Refusal if the answer is no.

import { Access, AUTHORIZATION } from "../../core/protocol/frames.ts";
import { addressOf, ROOM_URL } from "./address.ts";
import { Refusal } from "./refusal.ts";

async function get(url: URL, options: RequestInit): Promise<Response> {
  const response = await fetch(url, { cache: "no-store", ...options }).catch(() => {
    throw new Error("the server did not answer");
  });
  if (!response.ok) throw await Refusal.of(response);
  return response;
}

export function askIfReady(signal: AbortSignal): Promise<unknown> {
  return get(new URL("ready", ROOM_URL), { signal });
}

/** What a key gives in this room. */
export async function askAccess(key: string | undefined): Promise<Access> {
  const headers = key ? { [AUTHORIZATION]: `Encoded ${encodeURIComponent(key)}` } : undefined;
  return Access.parse(await (await get(new URL("role", ROOM_URL), { headers })).json());
}

/** This does not make the server load the room. */
export function askIfDeleted(room: string): Promise<boolean> {
  return fetch(addressOf(room), { method: "HEAD", cache: "no-store" })
    .then(({ status }) => status === 404, () => false);
}
