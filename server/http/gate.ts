// The way into the server, for sockets and HTTP requests alike. It counts connections, and slows down
// whoever keeps giving wrong keys.

import { setTimeout as delay } from "node:timers/promises";
import { SystemError } from "../../core/fs/errors.ts";
import { grouped } from "../../core/text.ts";
import type { Limits } from "../limits.ts";
import { log } from "../log.ts";
import type { Room } from "../room/room.ts";
import type { Rooms } from "../rooms.ts";
import { Connection, GOING_AWAY } from "./connection.ts";
import { PageLoads } from "./page_loads.ts";
import type { Wire } from "./socket.ts";
import type { Visitor } from "./visitor.ts";

const LONGEST_DELAY_MS = 5000;
const FORGIVE_MS = 60_000;

export class Gate {
  readonly pageLoads: PageLoads;
  readonly #rooms: Rooms;
  readonly #limits: Limits;
  readonly #connections = new Map<Connection, Promise<void>>();
  /** By address, least recent first. */
  readonly #wrongKeys = new Map<string, { count: number; at: number }>();
  #isClosed = false;

  constructor(rooms: Rooms, limits: Limits) {
    this.#rooms = rooms;
    this.#limits = limits;
    this.pageLoads = new PageLoads(limits.awayMs);
  }

  accept(wire: Wire, visitor: Visitor): void {
    const limits = this.#limits;
    const connection = new Connection(wire, {
      limits,
      admit: (hello, peer) => {
        if (hello.loaded) this.pageLoads.end(visitor);
        return this.enter(visitor, (room, serverKey) => room.welcome(hello, { peer, serverKey }));
      },
      isReloading: () => this.pageLoads.isUnderWay(visitor),
    });
    if (this.#connections.size >= limits.connections) {
      const message = `the server is full: the limit is ${grouped(limits.connections)} connections`;
      return connection.refuse(new SystemError("EAGAIN", message));
    }
    const closed = new Promise<void>((resolve) => wire.socket.once("close", () => resolve()));
    this.#connections.set(connection, closed.then(() => void this.#connections.delete(connection)));
    if (this.#isClosed) sendAway(connection);
  }

  /** Runs a check of credentials. Only a refusal is delayed: a class shares one address with its pranksters. */
  async enter<T>({ room, address }: Visitor, check: (room: Room, serverKey: string) => T): Promise<T> {
    const loaded = await this.#rooms.use(room);
    const serverKey = (await this.#rooms.mainKeys()).operator;
    try {
      return check(loaded, serverKey);
    } catch (error) {
      if (error instanceof SystemError && error.code === "EACCES") await this.#punish(address);
      throw error;
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const connection of this.#connections.keys()) sendAway(connection);
    await Promise.all(this.#connections.values());
  }

  async #punish(address: string): Promise<void> {
    const now = Date.now();
    for (const [old, { at }] of this.#wrongKeys) {
      if (at > now - FORGIVE_MS) break;
      this.#wrongKeys.delete(old);
    }
    const count = (this.#wrongKeys.get(address)?.count ?? 0) + 1;
    this.#wrongKeys.delete(address);
    this.#wrongKeys.set(address, { count, at: now });
    if (count === 10) log(`repeated wrong keys from ${address}`);
    const milliseconds = Math.min(LONGEST_DELAY_MS, this.#limits.wrongKeyMs * 2 ** (count - 1));
    await delay(milliseconds, undefined, { ref: false });
  }
}

function sendAway({ peer }: Connection): void {
  peer.close(GOING_AWAY, "the server is shutting down");
}
