// The server's rooms. Each is loaded when it is first asked for, and unloaded when it has been idle,
// or sooner if its memory is needed.

import { BLOCK_SIZE, DEFAULT_BLOCKS } from "../../core/disk/block_device.ts";
import { FEATURES } from "../../core/features.ts";
import { messageOf, SystemError } from "../../core/fs/errors.ts";
import { DEFAULT_INODES } from "../../core/fs/format.ts";
import { mountNotice } from "../../core/kernel/mount.ts";
import { log, logBug, LogOnce } from "../../core/room/log.ts";
import { type Pacer, takeTurn } from "../../core/room/pacing/pacer.ts";
import type { Room } from "../../core/room/room.ts";
import { SerialByName } from "../../core/room/serial.ts";
import type { Session } from "../../core/room/session.ts";
import type { Keys } from "../../core/room/settings.ts";
import { MAIN_ROOM, type RoomServer, type Site } from "../../core/room/site.ts";
import { quote } from "../../core/text/mod.ts";
import type { Config } from "../config.ts";
import { asSystemError, explain, isHostError } from "../failures.ts";
import { type Descriptors, OUT_OF_DESCRIPTORS, RESERVE } from "../storage/descriptors.ts";
import { DiskInUse } from "../storage/lock.ts";
import { type Machine, startMachine } from "../storage/machine.ts";
import { patient, type PatientFiles } from "../storage/patient_files.ts";
import { readOrCreateSettings, writeSettings } from "../storage/settings.ts";
import { Arrivals } from "./arrivals.ts";
import { CreationRates } from "./creation_rates.ts";
import { nameTaken, RoomFolder } from "./folder.ts";
import { Histories } from "./histories.ts";
import { NoMemoryForRoom, RoomBudget } from "./room_budget.ts";

/** A loaded room keeps its lock and its journal open. */
const DESCRIPTORS_OF_ROOM = 2;

/** No server takes this long to make a room. */
const ABANDONED_MS = 60_000;

export class Rooms implements Site, RoomServer {
  /** The main room's address, with a last slash. It is known once the server listens. */
  url = "";
  readonly fixedKeys: Partial<Keys>;
  readonly blocks: number;
  readonly histories: Histories;
  readonly arrivals: Arrivals = new Arrivals();
  readonly memory: RoomBudget;
  readonly #config: Config;
  readonly #files: PatientFiles;
  readonly #descriptors: Descriptors;
  readonly #pacer: Pacer;
  readonly #folder: RoomFolder;
  readonly #loaded = new Map<string, Room>();
  /** What recovery had to say. A room may be loaded and unloaded before any of its users comes. */
  readonly #warnings = new Map<string, string>();
  /** Loading, unloading and deleting one room take turns. */
  readonly #turns = new SerialByName();
  readonly #faults = new LogOnce();
  readonly #creationRates: CreationRates;
  readonly #sweeper: ReturnType<typeof setInterval>;
  /** The key by which the sessions of the server's operator came in. */
  #serverKey: string | undefined;
  #isClosed = false;

  constructor(config: Config, { descriptors, pacer }: { descriptors: Descriptors; pacer: Pacer }) {
    this.#pacer = pacer;
    this.#config = config;
    this.#files = patient(config.files);
    this.#descriptors = descriptors;
    this.fixedKeys = config.fixedKeys;
    this.blocks = config.blocks ?? DEFAULT_BLOCKS;
    this.histories = new Histories(config.limits.histories);
    this.memory = new RoomBudget({
      limit: config.limits.memoryOfRooms,
      idle: () => this.#idle().map(({ name }) => name),
      unload: (name) => this.#evict(this.#loaded.get(name)!),
    });
    this.#folder = new RoomFolder(config.disk, this.#files);
    this.#creationRates = new CreationRates(config.limits);
    this.#sweeper = setInterval(() => this.#sweep(), config.limits.idleRoomMs / 2);
  }

  loaded(): Room[] {
    return [...this.#loaded.values()];
  }

  /** Returns the main room's keys. Its failures are for whoever starts the server, and so name files. */
  async start(): Promise<Keys> {
    const { shared } = this.#config;
    if (!shared) await this.#turns.run(MAIN_ROOM, () => this.#load(MAIN_ROOM));
    const keys = await this.#readMainKeys();
    await this.#folder.clearHalfMadeRooms(shared ? ABANDONED_MS : 0);
    this.#clearLeftovers().catch((error) => log(`cannot clear temporary files: ${messageOf(error)}`));
    return keys;
  }

  async use(name: string): Promise<Room> {
    const room = this.#loaded.get(name) ?? await this.#turns.run(name, () => this.#loadForVisitor(name));
    room.lastUsed = this.#pacer.clock.now();
    return room;
  }

  mainKeys(): Promise<Keys> {
    return this.#readMainKeys().catch((error) => Promise.reject(this.#forVisitor(error, MAIN_ROOM)));
  }

  urlOf(room: string): string {
    return room === MAIN_ROOM ? this.url : `${this.url}r/${room}/`;
  }

  needsKey(room: string): boolean {
    return room !== MAIN_ROOM || this.#config.needsJoinKey;
  }

  dismissServerOperators(newKey: string, except?: Session): void {
    this.#serverKey = newKey;
    for (const session of this.loaded().flatMap((room) => room.sessions())) {
      if (session.admission === "server key" && session !== except) {
        session.end("the server's links were renewed");
      }
    }
  }

  checkServerKey({ admission }: Session): Promise<void> | undefined {
    // While this server has the main room, no other can renew its keys.
    if (admission === "server key" && !this.#loaded.has(MAIN_ROOM)) return this.mainKeys().then(() => {});
  }

  async createRoom(name: string, by: Session): Promise<Keys> {
    // Its folder may be deleted just now.
    if (this.#loaded.has(name)) throw nameTaken(name);
    const { keys } = await this.#folder.create(name, {
      most: this.#config.limits.rooms,
      mayCreate: () => {
        by.tcb.requireAlive();
        if (by.admission !== "server key") this.#creationRates.spend(by);
      },
    });
    log(`room ${name} made by ${by.tcb.label}`);
    return keys;
  }

  async listRooms(): Promise<{ name: string; connections: number }[]> {
    const names = [MAIN_ROOM, ...await this.#folder.names()];
    return names.map((name) => ({ name, connections: this.#loaded.get(name)?.sessionCount ?? 0 }));
  }

  async requireRoom(name: string): Promise<void> {
    if (!this.#loaded.has(name)) await this.#folder.diskOf(name);
  }

  deleteRoom(name: string, by: Session): Promise<void> {
    return this.#turns.run(name, async () => {
      await this.checkServerKey(by);
      by.tcb.requireAlive();
      await this.#unload(name, "the server's operator deleted this room");
      await this.#folder.delete(name).catch((error) => {
        if (!(error instanceof DiskInUse)) throw error;
        throw new SystemError("EBUSY", `another server has the room ${quote(name)}; delete it from inside`);
      });
      this.#warnings.delete(name);
      this.histories.forget(name);
      log(`room ${name} deleted`);
    });
  }

  /** Returns whether every disk file is up to date. */
  async close(): Promise<boolean> {
    this.#isClosed = true;
    clearInterval(this.#sweeper);
    const rooms = this.loaded();
    const names = new Set([...this.#loaded.keys(), ...this.#turns.names()]);
    await Promise.all(
      [...names].map((name) => this.#turns.run(name, () => this.#unload(name)).catch(logBug)),
    );
    return rooms.map(({ storage }) => (storage as Machine).store).every((store) =>
      !store.failure && !store.checkpointError
    );
  }

  /** Another server may hold the main room and renew them, so the file is asked when we do not. */
  async #readMainKeys(): Promise<Keys> {
    const keys = this.#loaded.get(MAIN_ROOM)?.settings.keys ??
      { ...(await readOrCreateSettings(this.#config.disk, this.#files)).keys, ...this.fixedKeys };
    if (this.#serverKey !== undefined && this.#serverKey !== keys.operator) {
      this.dismissServerOperators(keys.operator);
    }
    this.#serverKey = keys.operator;
    return keys;
  }

  async #loadForVisitor(name: string): Promise<Room> {
    if (this.#isClosed) throw new SystemError("EAGAIN", "the server is shutting down");
    if (this.#loaded.has(name)) return this.#loaded.get(name)!;
    await this.requireRoom(name);
    if (this.#descriptors.take(DESCRIPTORS_OF_ROOM) < RESERVE) {
      throw new SystemError("EAGAIN", OUT_OF_DESCRIPTORS);
    }
    return await this.#load(name).catch((error) => {
      this.memory.forget(name);
      throw error instanceof NoMemoryForRoom ? error : this.#forVisitor(error, name);
    });
  }

  /** A visitor may have no key, so the cause, which names the server's files, goes to the log alone. */
  #forVisitor(error: Error, room: string): SystemError {
    if (error instanceof DiskInUse) return new SystemError("EAGAIN", "another server has this room");
    const { stack } = error;
    const isExpected = error instanceof SystemError || isHostError(error);
    this.#faults.write(`room ${room} cannot be opened: ${isExpected ? explain(error) : stack}`);
    return new SystemError("EIO", "the server cannot open this room's files; its log says why");
  }

  async #load(name: string): Promise<Room> {
    const [{ inodes = DEFAULT_INODES, sharing }, { blocks }, files] = [this.#config, this, this.#files];
    this.memory.expect(name, { bytes: blocks * BLOCK_SIZE, inodes, isDamaged: false });
    const disk = await this.#folder.diskOf(name);
    const pace = this.#pacer.openAccount().newTask();
    const machine = await startMachine(disk, {
      blocks,
      inodes,
      files: files.once,
      takeTurn: () => takeTurn(pace),
      onBoot: (kernel) => this.memory.follow(name, kernel),
    });
    // Otherwise this room could give way in turn, and rooms could come faster than they go.
    await this.memory.unloaded;
    if (machine.warning) this.#warnings.set(name, machine.warning);
    machine.warning = this.#warnings.get(name);
    try {
      const settings = await readOrCreateSettings(disk, files);
      // The flag rules the main room. In the others it is only the default.
      machine.kernel.sharing = (name === MAIN_ROOM && sharing) || (settings.sharing ?? sharing ?? "unix");
      const room = FEATURES.openRoom(name, {
        storage: machine,
        historyOf: (kernel) => this.histories.resume(name, kernel),
        settings,
        save: (settings) =>
          writeSettings(disk, { settings, files }).catch((error) => {
            throw error instanceof SystemError ? this.#forVisitor(error, name) : error;
          }),
        fixedKeys: name === MAIN_ROOM ? this.fixedKeys : undefined,
        pacer: this.#pacer,
        site: this,
        server: this,
      });
      machine.store.folderRemade.listen(() =>
        room.isClosed || room.settings.saveAgain().catch(asSystemError)
      );
      this.#loaded.set(name, room);
      if (name === MAIN_ROOM) await this.#readMainKeys(); // another server may have renewed them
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
    await room?.close(reason).finally(() => {
      this.memory.forget(name);
      this.histories.pause(name, room.kernel);
    });
  }

  /** It closes at once, so that nobody comes in while it waits for its turn to be unloaded. */
  #evict(room: Room): Promise<void> {
    const { name } = room;
    this.#turns.run(name, async () => this.#loaded.get(name) === room && await this.#unload(name))
      .catch(logBug);
    return room.close();
  }

  /** The rooms that may be unloaded, the longest unused first. */
  #idle(): Room[] {
    return this.loaded().filter((room) => this.#isIdle(room)).sort((a, b) => a.lastUsed - b.lastUsed);
  }

  /** A server on its own keeps the main disk locked, so that a second one is refused. */
  #isIdle({ name, kernel }: Room): boolean {
    return kernel.threads.all().length === 0 && (name !== MAIN_ROOM || this.#config.shared);
  }

  /** A room does this when it is loaded, but some are never loaded again. */
  async #clearLeftovers(): Promise<void> {
    for (const name of [MAIN_ROOM, ...await this.#folder.names()]) {
      if (this.#isClosed) return;
      const clear = async () => this.#loaded.has(name) || await this.#folder.clearLeftoversOf(name);
      await this.#turns.run(name, clear).catch((error) => {
        if (isHostError(error)) log(`cannot clear the temporary files of room ${name}: ${explain(error)}`);
      });
    }
  }

  #sweep(): void {
    const { limits, shared } = this.#config;
    if (shared) {
      this.mainKeys().catch(() => {}); // to notice a renewal on another server; a failure is logged
      this.#folder.clearHalfMadeRooms(ABANDONED_MS).catch((error) => this.#faults.write(messageOf(error)));
    }
    for (const [name, room] of this.#loaded) {
      const isIdle = () =>
        this.#loaded.get(name) === room && this.#isIdle(room) &&
        this.#pacer.clock.now() - room.lastUsed > limits.idleRoomMs;
      if (!isIdle()) continue;
      this.#turns.run(name, async () => isIdle() && await this.#unload(name)).catch(logBug);
    }
  }
}
