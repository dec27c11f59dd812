// A room is one disk, one kernel and their sessions. Rooms share nothing.

import { SystemError } from "../../core/fs/errors.ts";
import type { Kernel } from "../../core/kernel/kernel.ts";
import { mountNotice } from "../../core/kernel/mount.ts";
import type { Hello, Person } from "../../core/protocol.ts";
import { asSystemError } from "../failures.ts";
import { Throttle } from "../throttle.ts";
import { fanOut } from "../turn.ts";
import type { DiskStore } from "../storage/disk_store.ts";
import type { Machine } from "../storage/machine.ts";
import type { Rollback } from "../storage/rollback.ts";
import { Serial } from "../storage/serial.ts";
import type { Keys, Settings } from "../storage/settings.ts";
import type { SnapshotFolder } from "../storage/snapshots.ts";
import { Broadcaster } from "./broadcaster.ts";
import { Door } from "./door.ts";
import { Inspectors } from "./inspectors.ts";
import type { Peer } from "./peer.ts";
import type { Absence, Session } from "./session.ts";
import { MAIN_ROOM, type Site } from "./site.ts";

const PEOPLE_SHOWN = 50;

export interface RoomOptions {
  machine: Machine;
  settings: Settings;
  save(settings: Settings): Promise<void>;
  site?: Site;
}

export class Room {
  readonly kernel: Kernel;
  readonly store: DiskStore;
  readonly rollback: Rollback;
  readonly snapshots: SnapshotFolder;
  readonly site: Site | undefined;
  readonly door: Door = new Door(this);
  readonly broadcaster: Broadcaster;
  readonly inspectors: Inspectors;
  /** When someone last came, went or asked for the room. */
  lastUsed: number = Date.now();
  readonly #options: RoomOptions;
  readonly #sessions = new Map<number, Session>();
  /** Longest away first. */
  readonly #away = new Set<Session>();
  readonly #presence = new Throttle(() => this.#sendPresence(), { leastMs: 200, mostMs: 2000, factor: 20 });
  readonly #saves = new Serial();
  #settings: Settings;
  #closing: Promise<void> | undefined;

  constructor(readonly name: string, options: RoomOptions) {
    ({ kernel: this.kernel, store: this.store, rollback: this.rollback, snapshots: this.snapshots } =
      options.machine);
    this.site = options.site;
    this.#options = options;
    this.#settings = options.settings;
    this.kernel.readOnlyForMembers = options.settings.readOnlyForMembers;
    this.broadcaster = new Broadcaster(this);
    this.inspectors = new Inspectors(this);

    const { events } = this.kernel;
    events.ended.listen(({ thread, reason }) => this.#remove(this.#sessions.get(thread.tid), reason));
    events.committed.listen(({ thread, blocks }) => {
      this.#sessions.get(thread.owner.tid)?.chargeForWrite(blocks.length);
    });
    events.announced.listen(({ thread, text }) => this.#announce(text, this.#sessions.get(thread.tid)));
    this.store.failed.listen(({ reason }) => this.#announce(reason));
    this.store.recovered.listen(() =>
      this.#announce("the server can save again, so the room is no longer read-only")
    );
    this.store.folderRemade.listen(() => {
      if (!this.#closing) this.#saves.run(() => options.save(this.#settings)).catch(asSystemError);
    });
  }

  get keys(): Keys {
    return { ...this.#settings.keys, ...this.name === MAIN_ROOM && this.site?.fixedKeys };
  }

  get sessionCount(): number {
    return this.#sessions.size;
  }

  sessions(): Session[] {
    return [...this.#sessions.values()];
  }

  people(): Person[] {
    return this.sessions().map(({ tcb: { tid, name, role, away } }) => ({ tid, name, role, away }));
  }

  /** Gives a peer its thread, new or resumed. Throws a SystemError to refuse it. */
  welcome(hello: Hello, { peer, serverKey }: { peer: Peer; serverKey: string }): Session {
    this.requireOpen();
    const { session, resumed } = this.door.admit(hello, serverKey);
    this.#sessions.set(session.tcb.tid, session);
    this.#away.delete(session);
    this.inspectors.remove(session);
    session.isTerminal = hello.terminal ?? (resumed && session.isTerminal);
    session.wantsBytes = hello.bytes ?? (resumed && session.wantsBytes);
    session.attach(peer, { resumed });
    const notices = [this.#options.machine.warning, this.kernel.readOnly ?? mountNotice(this.kernel.report)];
    for (const notice of notices) if (notice && !resumed) session.outbox.notify(notice);
    this.peopleChanged();
    return session;
  }

  /** A session's peer is gone. */
  lose(session: Session, { mostAway, ...absence }: Absence & { mostAway: number }): void {
    this.inspectors.remove(session);
    session.detach(absence);
    if (!session.tcb.terminated) this.#away.add(session);
    if (this.#away.size > mostAway) this.#away.values().next().value!.end();
    this.peopleChanged();
  }

  peopleChanged(): void {
    this.lastUsed = Date.now();
    this.#presence.ask();
    this.kernel.events.stirred.emit();
  }

  /** A change of the rules holds only once it is stored. An earlier one may have ended its author. */
  configure(change: Partial<Settings>, by: Session): Promise<void> {
    return this.#saves.run(async () => {
      await this.site?.checkServerKey(by);
      by.tcb.requireAlive();
      const settings = { ...this.#settings, ...change };
      await this.#options.save(settings);
      this.#settings = settings;
      this.kernel.readOnlyForMembers = settings.readOnlyForMembers;
      if (change.sharing) this.kernel.sharing = change.sharing;
      this.kernel.events.stirred.emit();
    });
  }

  requireOpen(): void {
    if (this.#closing) throw new SystemError("EAGAIN", "the room is closing; try again");
  }

  /** Ends every thread and writes the disk out. Clients that are still connected are told `reason`. */
  close(reason?: string): Promise<void> {
    return this.#closing ??= (async () => {
      for (const part of [this.broadcaster, this.inspectors, this.#presence]) part.stop();
      for (const thread of this.kernel.threads.all()) this.kernel.threads.end(thread, reason);
      await this.#saves.run(() => this.#options.machine.close());
    })();
  }

  #remove(session: Session | undefined, reason: string | undefined): void {
    if (!session) return;
    this.#sessions.delete(session.tcb.tid);
    this.#away.delete(session);
    this.door.forget(session);
    this.inspectors.remove(session);
    session.onEnded(reason);
    this.peopleChanged();
  }

  #announce(text: string, except?: Session): void {
    const whyUndone = this.rollback.watch();
    // What was announced may yet be undone, if the store fails.
    this.store.whenSettled(() => {
      if (whyUndone()) return;
      for (const session of this.#sessions.values()) if (session !== except) session.outbox.notify(text);
    });
  }

  async #sendPresence(): Promise<void> {
    const terminals = this.sessions().filter((session) => session.isTerminal);
    if (terminals.length === 0) return;
    const people = this.people();
    const frame = JSON.stringify({
      type: "presence",
      people: people.slice(0, PEOPLE_SHOWN),
      count: people.length,
    });
    await fanOut(terminals, ({ outbox }) => outbox.peer?.send(frame));
  }
}
