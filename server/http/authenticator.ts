// Checks credentials, for sockets and HTTP requests alike, and slows down whoever keeps giving wrong keys.

import { setTimeout as delay } from "node:timers/promises";
import { SystemError } from "../../core/fs/errors.ts";
import { log } from "../../core/room/log.ts";
import type { Room } from "../../core/room/room.ts";
import type { ServerLimits } from "../config.ts";
import type { Rooms } from "../rooms/rooms.ts";
import type { Visitor } from "./visitor.ts";

const LONGEST_DELAY_MS = 5000;
const FORGIVE_MS = 60_000;

export class Authenticator {
  readonly #rooms: Rooms;
  readonly #limits: ServerLimits;
  /** By address, least recent first. */
  readonly #wrongKeys = new Map<string, { count: number; at: number }>();

  constructor(rooms: Rooms, limits: ServerLimits) {
    this.#rooms = rooms;
    this.#limits = limits;
  }

  /** Runs a check of credentials. Only a refusal is delayed: a class shares one address with its pranksters. */
  async check<T>({ room, address }: Visitor, check: (room: Room, serverKey: string) => T): Promise<T> {
    const loaded = await this.#rooms.use(room);
    const serverKey = (await this.#rooms.mainKeys()).operator;
    try {
      return check(loaded, serverKey);
    } catch (error) {
      if (error instanceof SystemError && error.code === "EACCES") await this.#delayRefusal(address);
      throw error;
    }
  }

  async #delayRefusal(address: string): Promise<void> {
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
