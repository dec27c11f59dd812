// HTTP requests take turns like all other work. Those with the same address and the same key share an account.

import type { Context, MiddlewareHandler } from "hono";
import { type Account, type Pacer, takeTurn } from "../../core/room/pacing/pacer.ts";
import { bearerOf, visitorOf } from "./visitor.ts";

/** An account outlives its last request for this long, so that the next request pays for what that one cost. */
const KEEP_MS = 2000;

/** Gives each request its sender's account, and lets it start when its turn has come. */
export function paceRequests(pacer: Pacer): MiddlewareHandler {
  /** Least recently used first. */
  const senders = new Map<string, { account: Account; requests: number; usedAt: number }>();

  return async (c, next) => {
    for (const [old, { requests, usedAt }] of senders) {
      if (usedAt > Date.now() - KEEP_MS) break;
      if (requests === 0) senders.delete(old);
    }
    const key = `${visitorOf(c).address} ${bearerOf(c)?.slice(0, 64)}`;
    const sender = senders.get(key) ?? { account: pacer.openAccount(), requests: 0, usedAt: 0 };
    const count = (change: number) => {
      sender.requests += change;
      sender.usedAt = Date.now();
      senders.delete(key);
      senders.set(key, sender);
    };
    c.set("account", sender.account);
    count(+1);
    try {
      await takeTurn(sender.account.newTask());
      await next();
    } finally {
      count(-1);
    }
  };
}

export function accountOf(c: Context): Account {
  return c.get("account");
}
