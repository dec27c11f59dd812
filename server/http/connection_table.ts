// The server's open WebSockets. It refuses those that are too many, and closes them all at the end.

import { SystemError } from "../../core/fs/errors.ts";
import type { Pacer } from "../../core/room/pacing/pacer.ts";
import { bytesOfText } from "../../core/shell/limits.ts";
import { grouped } from "../../core/text/mod.ts";
import type { ServerLimits } from "../config.ts";
import type { Authenticator } from "./authenticator.ts";
import { Connection, GOING_AWAY } from "./connection.ts";
import { PageLoads } from "./page_loads.ts";
import type { UpgradedSocket } from "./socket.ts";
import type { Visitor } from "./visitor.ts";

export interface ConnectionTableOptions {
  authenticator: Authenticator;
  pacer: Pacer;
  limits: ServerLimits;
}

export class ConnectionTable {
  readonly pageLoads: PageLoads;
  readonly #options: ConnectionTableOptions;
  /** Each with a promise of its end. */
  readonly #connections = new Map<Connection, Promise<void>>();
  #isClosed = false;

  constructor(options: ConnectionTableOptions) {
    this.#options = options;
    this.pageLoads = new PageLoads(options.limits.awayMs);
  }

  accept(upgraded: UpgradedSocket, visitor: Visitor): void {
    const { authenticator, pacer, limits } = this.#options;
    const account = pacer.openAccount();
    const connection = new Connection(upgraded, {
      limits,
      account,
      admit: (hello, peer) => {
        if (hello.loaded) this.pageLoads.end(visitor);
        // With a wrong key, it is held for seconds.
        const memory = account.memory.reserve();
        memory.resize(bytesOfText(Object.values(hello).join("").length));
        return authenticator.check(
          visitor,
          (room, serverKey) => ({
            room,
            session: room.welcome(hello, { peer, serverKey, browser: visitor.browser }),
          }),
        ).finally(() => memory.resize(0));
      },
      isReloading: () => this.pageLoads.isUnderWay(visitor),
    });
    if (this.#connections.size >= limits.connections) {
      const message = `the server is full: the limit is ${grouped(limits.connections)} connections`;
      return connection.refuse(new SystemError("EAGAIN", message));
    }
    const closed = new Promise<void>((resolve) => upgraded.socket.once("close", () => resolve()));
    this.#connections.set(connection, closed.then(() => void this.#connections.delete(connection)));
    if (this.#isClosed) sendAway(connection);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const connection of this.#connections.keys()) sendAway(connection);
    await Promise.all(this.#connections.values());
  }
}

function sendAway({ peer }: Connection): void {
  peer.close(GOING_AWAY, "the server is shutting down");
}
