// The HTTP routes. Every room has the same ones, the main room at / and the others at /r/NAME/.

import { type HttpBindings, upgradeWebSocket } from "@hono/node-server";
import { type Context, Hono } from "hono";
import { etag } from "hono/etag";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { getPath } from "hono/utils/url";
import { type ErrorCode, SystemError } from "../../core/fs/errors.ts";
import type { Access } from "../../core/protocol/frames.ts";
import type { Pacer } from "../../core/room/pacing/pacer.ts";
import type { Config } from "../config.ts";
import { asSystemError } from "../failures.ts";
import { NoMemoryForRoom } from "../rooms/room_budget.ts";
import type { Rooms } from "../rooms/rooms.ts";
import type { Authenticator } from "./authenticator.ts";
import { serveAsset, serveHomework, servePage, servePlayground } from "./client_files.ts";
import type { ConnectionTable } from "./connection_table.ts";
import { frameableHeaders, refuseForeigners, strictHeaders } from "./guards.ts";
import { countRequests, paceRequests } from "./pacing.ts";
import { roomRoutes } from "./room_routes.ts";
import type { WebSocket } from "./socket.ts";
import { bearerOf, visitorOf } from "./visitor.ts";

const STATUS: Partial<Record<ErrorCode, ContentfulStatusCode>> = {
  EACCES: 401,
  EPERM: 403,
  EROFS: 403,
  ENOENT: 404,
  EEXIST: 409,
  EBUSY: 409,
  ESTALE: 412,
  EFBIG: 413,
  EIO: 500,
  EAGAIN: 503,
  ENOSPC: 507,
};

const NO_STORE = { "Cache-Control": "no-store" };

export interface AppParts {
  config: Config;
  rooms: Rooms;
  pacer: Pacer;
  authenticator: Authenticator;
  connections: ConnectionTable;
}

export function createApp({ config, rooms, pacer, authenticator, connections }: AppParts): Hono {
  const prefix = config.publicUrl?.pathname ?? "/";

  const room = new Hono()
    .get("/assets/:name", (c) => serveAsset(c, c.req.param("name")))
    .get("/homework", (c) => rooms.requireRoom(visitorOf(c).room).then(() => serveHomework(c)))
    .get(
      "/ws",
      upgradeWebSocket(async (c) => {
        const visitor = visitorOf(c);
        // A proxy must hear 503 from a server that cannot have the room. A lack of memory is explained to the hello.
        await rooms.use(visitor.room).catch((error) =>
          error instanceof NoMemoryForRoom || Promise.reject(error)
        );
        const stream = (c.env as HttpBindings).incoming.socket;
        return {
          // Right after this, Hono adds a listener of its own, which would handle each frame for nobody.
          onOpen: (_, { raw }) =>
            queueMicrotask(() => {
              const socket = (raw as unknown as WebSocket).removeAllListeners("message");
              connections.accept({ socket, stream }, visitor);
            }),
        };
      }),
    )
    .get("/ready", async (c) => {
      await rooms.use(visitorOf(c).room);
      return c.text("ok\n", 200, NO_STORE);
    })
    .get("/role", (c) =>
      authenticator.check(visitorOf(c), (room, serverKey) => {
        const { role, admission } = room.access.identifyBearer(bearerOf(c), serverKey);
        const isServerKey = admission === "server key";
        const access: Access = { room: room.name, url: rooms.urlOf(room.name), role, isServerKey };
        return c.json(access, 200, NO_STORE);
      }))
    .route("/", roomRoutes(authenticator));

  async function page(c: Context): Promise<Response> {
    const { room } = visitorOf(c);
    await rooms.requireRoom(room);
    if (c.req.method === "GET") connections.pageLoads.begin(c, room);
    return servePage(c, prefix === "/" ? undefined : new URL(rooms.urlOf(room)).pathname);
  }

  return new Hono({ getPath: (request) => withoutPrefix(getPath(request), decodeURI(prefix)) })
    .use((c, next) => (c.req.path === "/playground" ? frameableHeaders : strictHeaders)(c, next))
    .use(countRequests(pacer), refuseForeigners(config))
    .get("/healthz", (c) => c.text("ok\n"))
    .use(paceRequests(pacer))
    .get("/playground", etag(), servePlayground)
    .get("/", page)
    .get("/r/:room/", page)
    .get("/r/:room", (c) => c.redirect(`./${encodeURIComponent(c.req.param("room"))}/`, 308))
    .route("/", room)
    .route("/r/:room", room)
    .notFound((c) => answerFailure(new SystemError("ENOENT", "there is nothing at this address"), c))
    .onError(answerFailure);
}

/** A proxy may or may not take the public sub-path off, and may leave a slash too many. */
function withoutPrefix(path: string, prefix: string): string {
  const rest = `${path}/` === prefix ? "" : path.startsWith(prefix) ? path.slice(prefix.length) : path;
  return `/${rest.replace(/^\/+/, "")}`;
}

function answerFailure(error: unknown, c: Context): Response {
  const { code, message } = asSystemError(error);
  const status = STATUS[code] ?? 400;
  const isForPerson = c.req.header("accept")?.includes("text/html");
  return isForPerson
    ? c.text(`ThreadOS: ${message}.\nCheck the link that you were given.\n`, status)
    : c.json({ code, message }, status);
}
