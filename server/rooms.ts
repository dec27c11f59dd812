// The server's rooms. Each is loaded when it is first asked for, and unloaded when it has been idle.

import { SystemError } from "../core/fs/errors.ts";
import { mountNotice } from "../core/kernel/mount.ts";
import type { Links } from "../core/shell/host.ts";
import { quote } from "../core/text.ts";
import type { Config } from "./config.ts";
import { log, logBug } from "./log.ts";
import { RateLimit } from "./rate_limit.ts";
import { Room } from "./room/room.ts";
import type { Session } from "./room/session.ts";
import { MAIN_ROOM, type Site } from "./room/site.ts";
import { RoomFolder } from "./room_folder.ts";
import { DiskInUse } from "./storage/lock.ts";
import { startMachine } from "./storage/machine.ts";
import { Serial } from "./storage/serial.ts";
import { type Keys, readOrCreateSettings, writeSettings } from "./storage/settings.ts";

export class Rooms implements Site {
  /** The main room's address, with a last slash. It is known once the server listens. */
  url = "";
  readonly fixedKeys: Partial<Keys>;
  readonly #config: Config;
  readonly #folder: RoomFolder;
  readonly #loaded = new Map<string, Room>();
  /** Loading, unloading and deleting one room take turns. */
  readonly #turns = new Map<string, Serial>();
  readonly #creations: RateLimit;
  readonly #creationsOf = new WeakMap<Session, RateLimit>();
  readonly #sweeper: ReturnType<typeof setInterval>;
  /** The key by which the sessions of the server's operator came in. */
  #serverKey: string | undefined;
  #isClosed = false;

  constructor(config: Config) {
    this.#config = config;
    this.fixedKeys = config.fixedKeys;
    this.#folder = new RoomFolder(config.disk);
    this.#creations = new RateLimit(config.limits.roomsPerMinute);
    this.#sweeper = setInterval(() => this.#sweep(), config.limits.idleRoomMs / 2);
  }

  loaded(): Room[] {
    return [...this.#loaded.values()];
  }

  async use(name: string): Promise<Room> {
    const room = this.#loaded.get(name) ?? await this.#inTurn(name, () => this.#load(name));
    room.lastUsed = Date.now();
    return room;
  }

  /** Another server may hold the main room and renew them, so the file is asked when we do not. */
  async mainKeys(): Promise<Keys> {
    const own = this.#loaded.get(MAIN_ROOM)?.keys;
    const keys = own ?? { ...(await readOrCreateSettings(this.#config.disk)).keys, ...this.fixedKeys };
    if (this.#serverKey !== undefined && this.#serverKey !== keys.operator) this.dismissServerOperators();
    this.#serverKey = keys.operator;
    return keys;
  }

  urlOf(room: string): string {
    return room === MAIN_ROOM ? this.url : `${this.url}r/${room}/`;
  }

  needsKey(room: string): boolean {
    return room !== MAIN_ROOM || this.#config.needsJoinKey;
  }

  linksOf(room: string, keys: Keys): Required<Links> {
    const link = (key: string) => `${this.urlOf(room)}#key=${encodeURIComponent(key)}`;
    const join = this.needsKey(room) ? link(keys.member) : this.urlOf(room);
    return { operator: link(keys.operator), join, viewer: link(keys.viewer) };
  }

  dismissServerOperators(except?: Session): void {
    this.#serverKey = except?.room.keys.operator;
    for (const session of this.loaded().flatMap((room) => room.sessions())) {
      if (session.admission === "server key" && session !== except) {
        session.end("the server's links were renewed");
      }
    }
  }

  async createRoom(name: string, by: Session): Promise<Links> {
    const { keys } = await this.#folder.create(name, {
      most: this.#config.limits.rooms,
      mayCreate: () => by.admission === "server key" || this.#spendCreation(by),
    });
    log(`room ${name} made by ${by.tcb.label}`);
    return this.linksOf(name, keys);
  }

  async listRooms(): Promise<{ name: string; connections: number }[]> {
    const names = [MAIN_ROOM, ...await this.#folder.names()];
    return names.map((name) => ({ name, connections: this.#loaded.get(name)?.sessionCount ?? 0 }));
  }

  requireRoom(name: string): Promise<void> {
    return this.#folder.require(name);
  }

  deleteRoom(name: string): Promise<void> {
    return this.#inTurn(name, async () => {
      await this.#unload(name, "the server's operator deleted this room");
      await this.#folder.delete(name).catch((error) => {
        if (!(error instanceof DiskInUse)) throw error;
        throw new SystemError("EBUSY", `another server has the room ${quote(name)}; delete it from inside`);
      });
      log(`room ${name} deleted`);
      this.#turns.delete(name);
    });
  }

  /** Returns whether every disk file is up to date. */
  async close(): Promise<boolean> {
    this.#isClosed = true;
    clearInterval(this.#sweeper);
    const rooms = this.loaded();
    await Promise.all([...this.#turns].map(([name, turns]) => turns.run(() => this.#unload(name))));
    return rooms.every((room) => !room.store.failure);
  }

  async #inTurn<T>(name: string, task: () => Promise<T>): Promise<T> {
    await this.#folder.require(name);
    if (!this.#turns.has(name)) this.#turns.set(name, new Serial());
    return this.#turns.get(name)!.run(task);
  }

  async #load(name: string): Promise<Room> {
    if (this.#isClosed) throw new SystemError("EAGAIN", "the server is shutting down");
    if (this.#loaded.has(name)) return this.#loaded.get(name)!;
    await this.#folder.require(name); // it may have been deleted while we waited
    const { blocks, sharing, files } = this.#config;
    const disk = this.#folder.diskOf(name);
    const machine = await startMachine(disk, { blocks, files });
    try {
      const settings = await readOrCreateSettings(disk);
      // The flag rules the main room. In the others it is only the default.
      machine.kernel.sharing = (name === MAIN_ROOM && sharing) || (settings.sharing ?? sharing ?? "unix");
      const room = new Room(name, {
        machine,
        settings,
        save: (changed) => writeSettings(disk, changed),
        site: this,
      });
      this.#loaded.set(name, room);
      const notice = mountNotice(machine.kernel.report);
      if (notice) log(`room ${name}: ${notice}`);
      return room;
    } catch (error) {
      await machine.close();
      throw error;
    }
  }

  async #unload(name: string, reason?: string): Promise<void> {
    const room = this.#loaded.get(name);
    this.#loaded.delete(name);
    await room?.close(reason);
  }

  #sweep(): void {
    const { limits, shared } = this.#config;
    if (shared) this.mainKeys().catch(logBug); // to notice a renewal on another server
    for (const room of this.#loaded.values()) {
      const isIdle = () =>
        room.kernel.threads.all().length === 0 && Date.now() - room.lastUsed > limits.idleRoomMs;
      // A server on its own keeps the main disk locked, so that a second one is refused.
      if (!isIdle() || (room.name === MAIN_ROOM && !shared)) continue;
      this.#turns.get(room.name)!.run(async () => isIdle() && await this.#unload(room.name)).catch(logBug);
    }
  }

  #spendCreation(by: Session): void {
    if (!this.#creationsOf.has(by)) {
      this.#creationsOf.set(by, new RateLimit(this.#config.limits.roomsPerMinuteOfThread));
    }
    const rates = new Map([["a thread", this.#creationsOf.get(by)!], ["the server", this.#creations]]);
    for (const [who, rate] of rates) {
      if (rate.isSpent) {
        throw new SystemError(
          "EAGAIN",
          `too fast: the limit for ${who} is ${rate.perMinute} new rooms a minute`,
        );
      }
    }
    for (const rate of rates.values()) rate.spend();
  }
}
