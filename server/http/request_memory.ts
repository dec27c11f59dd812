// An HTTP request counts against the server's memory until its answer has left. A client may send any number
// of them without waiting for the answers.

import type { HttpBindings } from "@hono/node-server";
import type { MiddlewareHandler } from "hono";
import type { Socket } from "node:net";
import type { UserBudget } from "../../core/room/pacing/budget.ts";
import type { Pacer } from "../../core/room/pacing/pacer.ts";
import { whenGone } from "./room_routes.ts";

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
