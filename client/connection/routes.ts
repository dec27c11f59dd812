// What the page asks of its room without a thread, and an answer that says no.

import { Access, AUTHORIZATION } from "../../core/protocol/frames.ts";
import type { Transport } from "../../core/protocol/transport.ts";

export type Requester = NonNullable<Transport["request"]>;

export class Refusal extends Error {
  /** None if it is a proxy that refuses. */
  code: string | undefined;

  static async of(response: Response): Promise<Refusal> {
    const { code, message = `HTTP status ${response.status}` } = await response.json().catch(() => ({}));
    return Object.assign(new Refusal(String(message)), { code });
  }
}

/** Rejects with a Refusal if the answer is no. */
export async function granted(asking: Promise<Response>): Promise<Response> {
  const response = await asking.catch(() => Promise.reject(new Error("the server did not answer")));
  if (!response.ok) throw await Refusal.of(response);
  return response;
}

/** What a key gives in this room. */
export async function askAccess(key: string | undefined, request: Requester): Promise<Access> {
  const headers = new Headers(key ? { [AUTHORIZATION]: `Encoded ${encodeURIComponent(key)}` } : {});
  return Access.parse(await (await granted(request("role", { headers }))).json());
}
