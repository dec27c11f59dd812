// Where this page is, and what its address brought with it.

import { type Credentials, credentialsIn } from "../../core/protocol/frames.ts";
import { linkIn } from "../../core/text/links.ts";

/** The room's own address, which ends in a slash. A link may have a proxy's password, which `fetch` refuses. */
export const ROOM_URL = new URL(new URL(".", document.baseURI).pathname, location.origin);

export const ROOM_NAME: string = ROOM_URL.pathname.match(/\/r\/([^/]+)\/$/)?.[1] ?? "main";

/** The main room's address. */
export const SITE_URL = new URL(ROOM_NAME === "main" ? "." : "../..", ROOM_URL);

/** It asks for the key that this browser remembers, and so keeps that key out of the browser's history. */
const REMEMBERED = "#remembered";

export interface Link extends Credentials {
  wantsRememberedKey?: boolean;
}

export function addressOf(room: string): URL {
  return new URL(room === "main" ? "." : `r/${encodeURIComponent(room)}/`, SITE_URL);
}

export function rememberedLinkTo(room: string): string {
  return addressOf(room).href + REMEMBERED;
}

/** Also removes it from the address bar, which may be on a projector. */
export function takeFromAddress(): Link {
  const link = {
    ...credentialsIn(linkIn(location.hash) ?? ""),
    wantsRememberedKey: location.hash === REMEMBERED,
  };
  if (location.hash) history.replaceState(null, "", document.URL.split("#")[0]);
  return link;
}
