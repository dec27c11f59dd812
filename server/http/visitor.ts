// Who sends a request, and to which room.

import { getConnInfo } from "@hono/node-server/conninfo";
import type { Context } from "hono";
import { AUTHORIZATION, credentialsIn } from "../../core/protocol/frames.ts";
import { MAIN_ROOM } from "../../core/room/site.ts";
import { browserOf } from "./page_loads.ts";

export interface Visitor {
  room: string;
  address: string;
  browser: string | undefined;
}

export function visitorOf(c: Context): Visitor {
  const address = getConnInfo(c).remote.address ?? "";
  return { room: c.req.param("room") ?? MAIN_ROOM, address, browser: browserOf(c) };
}

/**
 * A key or a resume token. A header holds only Latin-1, so any key may come percent-encoded, as `Encoded`. A proxy may
 * want `Authorization` for a password of its own, so we have a header that it leaves alone, and pass over that password.
 */
export function bearerOf(c: Context): string | undefined {
  const header = c.req.header(AUTHORIZATION) ?? c.req.header("authorization") ?? "";
  const [, scheme, credential] = header.match(/^(Bearer|Encoded)\s+(.*)/i) ?? [];
  return /^Encoded$/i.test(scheme) ? credentialsIn(`key=${credential}`).key : credential;
}
