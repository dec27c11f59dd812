// Asks a route of a room in the same program, and answers as the server would over HTTP.

import { Key } from "../../base/services.ts";
import { AUTHORIZATION } from "../../protocol/frames.ts";
import type { RouteOptions } from "../../protocol/transport.ts";
import type { Room } from "../room.ts";
import { Exchange, type Route } from "./exchange.ts";

export const ROUTES: Key<Route[]> = new Key();

export async function askLocally(
  path: string,
  { room, serverKey, body, headers }: RouteOptions & { room: Room; serverKey: string },
): Promise<Response> {
  const { pathname, searchParams } = new URL(path, "http://room/");
  const method = body ? "PUT" : "GET";
  const route = room.services.find(ROUTES)!.find((each) =>
    each.method === method && `/${each.path}` === pathname
  )!;
  const key = headers?.get(AUTHORIZATION)?.split(" ")[1];
  try {
    const { answer } = await Exchange.run(route, {
      query: Object.fromEntries(searchParams),
      key,
      arrival: new Date(),
      header: (name) => headers?.get(name) ?? undefined,
      body: () => body ? [body] : [],
      identify() {
        const identity = room.access.identifyBearer(key, serverKey);
        return Promise.resolve({ ...identity, room, account: identity.session!.account });
      },
    });
    if (!answer) return new Response(null, { status: 204 });
    const init = { headers: new Headers(answer.tag ? { ETag: answer.tag } : {}) };
    return "json" in answer ? Response.json(answer.json, init) : new Response(answer.bytes as BodyInit, init);
  } catch (error) {
    const { code, message } = room.storage.explain(error);
    return Response.json({ code, message }, { status: 400 });
  }
}
