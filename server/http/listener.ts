// The listening socket. It refuses connections before they use up the host's descriptors.

import { createAdaptorServer, type HttpBindings } from "@hono/node-server";
import type { Hono } from "hono";
import type { IncomingMessage, Server as HttpServer, ServerOptions } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { messageOf, SystemError } from "../../core/fs/errors.ts";
import { LogOnce } from "../../core/room/log.ts";
import type { Config } from "../config.ts";
import {
  countFreeDescriptors,
  type Descriptors,
  OUT_OF_DESCRIPTORS,
  RESERVE,
} from "../storage/descriptors.ts";
import { createSocketServer } from "./socket.ts";

const WATCH_MS = 500;

/** With fewer free descriptors, a connection is not even told why it is refused. */
const CRITICAL = RESERVE / 2;

/** Java's HttpClient and `curl --http2` offer an upgrade to h2c. Such a request is answered as it is. */
const ONLY_WEBSOCKETS = {
  shouldUpgradeCallback: ({ headers }: IncomingMessage) => headers.upgrade?.toLowerCase() === "websocket",
} as ServerOptions;

export class Listener {
  readonly #app: Hono;
  readonly #config: Config;
  readonly #descriptors: Descriptors;
  /** The last one listens. Earlier ones may still have connections. */
  readonly #servers = new Set<HttpServer>();
  readonly #refused = new WeakSet<Socket>();
  readonly #log = new LogOnce();
  #port: number;
  #mayBeDeaf = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isClosed = false;

  constructor(app: Hono, { config, descriptors }: { config: Config; descriptors: Descriptors }) {
    this.#app = app;
    this.#config = config;
    this.#descriptors = descriptors;
    this.#port = config.port;
  }

  /** Returns the port. */
  async open(): Promise<number> {
    await this.#listen();
    this.#watchSoon();
    return this.#port;
  }

  /** Takes no more connections. */
  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    this.#stopListening();
  }

  closeAllConnections(): void {
    for (const server of this.#servers) server.closeAllConnections();
  }

  #stopListening(): void {
    for (const server of this.#servers) {
      if (server.listening) server.close(() => this.#servers.delete(server));
    }
  }

  #listen(): Promise<void> {
    const { host, limits } = this.#config;
    const server = createAdaptorServer({
      fetch: (request, env) =>
        this.#refused.has((env as HttpBindings).incoming.socket)
          ? Response.json({ code: "EAGAIN", message: OUT_OF_DESCRIPTORS }, {
            status: 503,
            headers: { Connection: "close" },
          })
          : this.#app.fetch(request, env),
      websocket: { server: createSocketServer() },
      serverOptions: ONLY_WEBSOCKETS,
      overrideGlobalObjects: false,
    }) as HttpServer;
    // Beyond the sockets, which the connection table counts, there is room for as many plain requests.
    server.maxConnections = 2 * limits.connections + 64;
    server.on("connection", (socket) => this.#admit(socket));

    return new Promise((resolve, reject) => {
      server.on("error", (error: Error & { code?: string }) => {
        this.#mayBeDeaf = true;
        const cause = error.code === "EADDRINUSE"
          ? "the port is in use; choose another with --port"
          : error.message;
        reject(new SystemError("EBUSY", `cannot listen on ${host} port ${this.#port}: ${cause}`));
      });
      // A whole class may connect in the same second.
      server.listen({ port: this.#port, host, backlog: limits.connections }, () => {
        this.#port = (server.address() as AddressInfo).port;
        this.#servers.add(server);
        if (this.#isClosed) this.#stopListening();
        resolve();
      });
    });
  }

  #admit(socket: Socket): void {
    const free = this.#descriptors.take(1);
    if (free >= RESERVE) return;
    this.#log.write(`${OUT_OF_DESCRIPTORS}, so connections are refused; raise the limit with ulimit -n`);
    this.#refused.add(socket);
    this.#mayBeDeaf ||= free < CRITICAL;
    if (free < CRITICAL) socket.destroy();
    else setTimeout(() => socket.destroy(), WATCH_MS);
  }

  // Deno accepts a whole burst before it tells us of any. If the descriptors run out meanwhile, it says
  // nothing and never accepts again. So whenever they were nearly gone, the socket is opened anew.
  #watchSoon(): void {
    this.#timer = setTimeout(async () => {
      if (countFreeDescriptors(2) < 2) this.#mayBeDeaf = true;
      else if (this.#mayBeDeaf) {
        this.#mayBeDeaf = false;
        this.#stopListening();
        await this.#listen().catch((error) => this.#log.write(messageOf(error)));
      }
      if (!this.#isClosed) this.#watchSoon();
    }, WATCH_MS);
  }
}
