// Puts a room's own routes on HTTP.

import { type Context, Hono } from "hono";
import { FEATURES } from "../../core/features.ts";
import type { Identity } from "../../core/room/access.ts";
import type { Account } from "../../core/room/pacing/pacer.ts";
import { Exchange } from "../../core/room/routes/exchange.ts";
import type { Authenticator } from "./authenticator.ts";
import { type Paced, whenGone } from "./pacing.ts";
import { bearerOf, visitorOf } from "./visitor.ts";

const STRANGER: Identity = { admission: "key", role: "viewer" };

export function roomRoutes(authenticator: Authenticator): Hono<Paced> {
  const app = new Hono<Paced>();
  for (const route of FEATURES.routes) {
    app.on(route.method, `/${route.path}`, async (c) => {
      const { answer, sender: { account } } = await Exchange.run(route, {
        query: c.req.query(),
        key: bearerOf(c),
        arrival: c.var.arrival,
        header: (name) => c.req.header(name),
        body: () => c.req.raw.body ?? [],
        identify: () =>
          authenticator.check(visitorOf(c), (room, serverKey) => {
            const identity = route.hasOwnKeys ? STRANGER : room.access.identifyBearer(bearerOf(c), serverKey);
            return { ...identity, room, account: identity.session?.account ?? c.var.account };
          }),
      });
      c.header("Cache-Control", "no-store");
      c.header("ETag", answer?.tag);
      if (!answer) return c.body(null, 204);
      return "json" in answer ? c.json(answer.json) : attachment(c, { ...answer, account });
    });
  }
  return app;
}

/** A response that a browser saves as a file. */
function attachment(
  c: Context,
  { name, bytes, account }: { name: string; bytes: Uint8Array; account: Account },
): Response {
  // It stays in memory until the client has read it, which the client may never do.
  const unread = account.memory.reserve();
  unread.resize(bytes.length);
  whenGone(c.env, () => unread.resize(0));

  const encoded = encodeURIComponent(name).replace(
    /['()*]/g,
    (char) => `%${char.charCodeAt(0).toString(16)}`,
  );
  return c.body(bytes as Uint8Array<ArrayBuffer>, 200, {
    "Content-Type": "application/octet-stream",
    "Content-Disposition": `attachment; filename*=UTF-8''${encoded}`,
  });
}
