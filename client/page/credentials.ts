// Keys and tokens: taken from links, and kept for this tab and this room only.

import { type Credentials, credentialsIn } from "../../core/protocol.ts";
import { session } from "../storage.ts";

/** The room's own address, which ends in a slash. */
export const ROOM_URL = new URL(".", document.baseURI);

const KEY = `threados.key ${ROOM_URL.pathname}`;
const TOKENS = `threados.threads ${ROOM_URL.pathname}`;

/** Also removes them from the address bar, which may be on a projector. */
export function takeFromAddress(): Credentials {
  const credentials = credentialsIn(location.hash);
  if (location.hash) history.replaceState(null, "", location.href.split("#")[0]);
  return credentials;
}

export function keptKey(): string | undefined {
  return session.get(KEY);
}

export function keepKey(key: string): void {
  session.set(KEY, key);
}

/** Tokens are stored only while the page is away. A duplicated tab finds none, and takes its own thread. */
export function leaveResumeTokens(tokens: string[]): void {
  session.set(TOKENS, tokens.join(" "));
}

export function takeResumeTokens(): string[] {
  const tokens = session.get(TOKENS)?.split(" ").filter(Boolean) ?? [];
  session.remove(TOKENS);
  return tokens;
}
