// HTTP requests take turns and memory like all other work. Those with the same address and the same key share an account.

import type { HttpBindings } from "@hono/node-server";
import type { MiddlewareHandler } from "hono";
import type { Socket } from "node:net";
import type { UserBudget } from "../../core/room/pacing/budget.ts";
import { type Account, type Pacer, takeTurn } from "../../core/room/pacing/pacer.ts";
import { bearerOf, visitorOf } from "./visitor.ts";

/** An account outlives its last request for this long, so that the next request pays for what that one cost. */
const KEEP_MS = 2000;

/** What `paceRequests` notes on a request. */
export type Paced = { Variables: { account: Account; arrival: Date } };

/** Gives each request its sender's account, and lets it start when its turn has come. */
export function paceRequests(pacer: Pacer): MiddlewareHandler {
  /** Least recently used first. */
  const senders = new Map<string, { account: Account; requests: number; usedAt: number }>();

  return async (c, next) => {
    for (const [old, { requests, usedAt }] of senders) {
      if (usedAt > Date.now() - KEEP_MS) break;
      if (requests === 0) senders.delete(old);
    }
    const key = `${visitorOf(c).address} ${bearerOf(c)?.slice(0, 128)}`;
    const sender = senders.get(key) ?? { account: pacer.openAccount(), requests: 0, usedAt: 0 };
    const count = (change: number) => {
      sender.requests += change;
      sender.usedAt = Date.now();
      senders.delete(key);
      senders.set(key, sender);
    };
    c.set("account", sender.account);
    c.set("arrival", new Date());
    count(+1);
    try {
      await takeTurn(sender.account.newTask());
      await next();
    } finally {
      count(-1);
    }
  };
}

/** About what it takes on the heap, with its headers. */
const BYTES_PER_REQUEST = 32 * 1024;

export function countRequests(pacer: Pacer): MiddlewareHandler {
  const budgets = new WeakMap<Socket, UserBudget>();

  return (c, next) => {
    const { incoming: { socket }, outgoing } = c.env as HttpBindings;
    if (!outgoing) return next(); // it opens a WebSocket, and the connection table counts those
    if (!budgets.has(socket)) budgets.set(socket, pacer.openAccount().memory);
    const memory = budgets.get(socket)!.reserve();
    try {
      memory.resize(BYTES_PER_REQUEST);
    } catch (error) {
      // Behind another answer, the refusal too would have to be held.
      if (!outgoing.socket) socket.destroy();
      throw error;
    }
    const gone = new Promise<void>((resolve) => whenGone(c.env, resolve));
    const handled = next();
    Promise.allSettled([gone, handled]).then(() => memory.resize(0));
    return handled;
  };
}

/** Calls back when the response is sent or its socket is lost. One that waits behind another never finishes. */
export function whenGone({ incoming: { socket }, outgoing }: HttpBindings, callback: () => void): void {
  if (socket.destroyed) return callback();
  socket.setMaxListeners(0).once("close", callback);
  outgoing.once("finish", () => {
    socket.off("close", callback);
    callback();
  });
}
