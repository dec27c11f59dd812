// What a page leaves in its tab for the page that a reload puts in its place. It is stored only while the
// page is away, so a duplicated tab finds nothing, and takes a thread of its own.

import { session } from "../ui/storage.ts";
import { ROOM_URL } from "./address.ts";

const TOKENS = `threados.threads ${ROOM_URL.pathname}`;
const FOCUS = `threados.focus ${ROOM_URL.pathname}`;

interface Handover {
  /** The resume token of each terminal's thread. */
  tokens: string[];
  /** That of the terminal with the keyboard. */
  focused: string | undefined;
}

export function leaveHandover({ tokens, focused = "" }: Handover): void {
  session.set(TOKENS, tokens.join(" "));
  session.set(FOCUS, focused);
}

export function takeHandover(): Handover {
  const handover = {
    tokens: session.get(TOKENS)?.split(" ").filter(Boolean) ?? [],
    focused: session.get(FOCUS),
  };
  for (const item of [TOKENS, FOCUS]) session.remove(item);
  return handover;
}
