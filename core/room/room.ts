// A room is one disk, one kernel and their sessions. Rooms share nothing but the pacer.

import { Key, Services } from "../base/services.ts";
import { Signal } from "../base/signal.ts";
import { blocksFor } from "../disk/block_device.ts";
import { SystemError } from "../fs/errors.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { mountNotice } from "../kernel/mount.ts";
import { THE_KERNEL } from "../kernel/recorder.ts";
import { changesIn, type Step, type ThreadRow, threadsEndedIn } from "../kernel/step.ts";
import type { TCB } from "../kernel/tcb.ts";
import type { Hello, Person } from "../protocol/frames.ts";
import type { CommandTable } from "../shell/command_table.ts";
import { userName } from "../shell/commands/threads.ts";
import { ROOM } from "../shell/room.ts";
import { History } from "../timeline/history.ts";
import { AccessControl } from "./access.ts";
import { Broadcaster, type Delivery } from "./broadcaster.ts";
import { ChangeFeed } from "./change_feed.ts";
import { InspectorFeed } from "./inspector_feed.ts";
import type { Peer } from "./outbox.ts";
import type { Account, Pacer } from "./pacing/pacer.ts";
import type { Rest } from "./pacing/throttle.ts";
import { RoomOfShell } from "./room_of_shell.ts";
import { type Absence, Session } from "./session.ts";
import { RoomSettings, type RoomSettingsOptions, type Settings } from "./settings.ts";
import type { PersonMarks, RoomServer, Site } from "./site.ts";
import type { RoomStorage } from "./storage.ts";

const PEOPLE_SHOWN = 50;
const PRESENCE_REST: Rest = { leastMs: 200, mostMs: 2000, factor: 20 };

/** A client that has been welcomed. */
export interface Participant {
  room: Room;
  session: Session;
}

/** For a command: who has typed it, and where. */
export const PARTICIPANT: Key<Participant> = new Key();

export type FrameHandler = (message: { type: string }, from: Participant) => void;

/** What a room's features bring to it. */
export interface Equipment {
  readonly commands: CommandTable;
  readonly services: Services;
  /** By the type of the frame. */
  readonly handlers: ReadonlyMap<string, FrameHandler>;
}

export interface RoomOptions extends RoomSettingsOptions {
  storage: RoomStorage;
  /** It has the room's clock. */
  pacer: Pacer;
  historyOf?(kernel: Kernel): History;
  site?: Site;
  server?: RoomServer;
}

export class Room {
  /** A session has come, or come back. */
  readonly greeted: Signal<Session> = new Signal();
  /** A session's thread has ended. */
  readonly left: Signal<Session> = new Signal();
  /** Each is awaited when the room closes, before its storage does. */
  readonly closers: (() => Promise<void> | void)[] = [];
  readonly storage: RoomStorage;
  readonly kernel: Kernel;
  readonly history: History;
  readonly pacer: Pacer;
  readonly site: Site | undefined;
  readonly server: RoomServer | undefined;
  readonly equipment: Equipment;
  readonly services: Services;
  readonly settings: RoomSettings;
  readonly access: AccessControl;
  readonly broadcaster: Broadcaster;
  readonly inspectors: InspectorFeed;
  /** It runs in its one user's page, where nobody else can enter. */
  isAlone = false;
  /** When someone last came, went or asked for the room, by its clock. */
  lastUsed: number;
  readonly #sessions = new Map<number, Session>();
  /** Longest away first. */
  readonly #away = new Set<Session>();
  /** Who pays for each thread that is not a job. */
  readonly #accounts = new WeakMap<TCB, Account>();
  readonly #changes: ChangeFeed;
  readonly #sendPresenceSoon: () => void;
  #isBehindTerminal = false;
  #closing: Promise<void> | undefined;

  constructor(readonly name: string, equipment: Equipment, options: RoomOptions) {
    const { storage, storage: { kernel }, historyOf, pacer, site, server, ...settings } = options;
    this.storage = storage;
    this.kernel = kernel;
    this.pacer = pacer;
    this.site = site;
    this.server = server;
    this.equipment = equipment;
    this.lastUsed = pacer.clock.now();
    this.services = new Services(equipment.services);
    this.settings = new RoomSettings(kernel, settings);
    this.history = historyOf?.(kernel) ?? new History(kernel);
    this.access = new AccessControl(this.settings, { needsKey: site?.needsKey(name) ?? false });
    const broadcaster = this.broadcaster = new Broadcaster(pacer, () => this.sessions());
    this.#changes = new ChangeFeed(broadcaster, storage);
    this.inspectors = new InspectorFeed(broadcaster, this);
    this.#sendPresenceSoon = broadcaster.feed(() => this.#presence(), PRESENCE_REST);
    this.closers.push(kernel.steps.listen((step) => this.#onStep(step)));
    storage.notices?.listen((notice) => this.announce(notice));
  }

  get isClosed(): boolean {
    return this.#closing !== undefined;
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
  welcome(
    hello: Hello,
    { peer, serverKey, browser }: { peer: Peer; serverKey: string; browser?: string },
  ): Session {
    this.requireOpen();
    const known = this.access.sessionResumedBy(hello);
    const session = known ?? this.#startSession(hello, { serverKey, browser });
    this.#away.delete(session);
    this.inspectors.remove(session);
    const resume = this.access.resumeTokenOf(session);
    session.attach(peer, hello, {
      room: this.name,
      resume,
      resumed: known !== undefined,
      history: this.history.view.id,
    });
    const notices = [this.storage.warning, this.kernel.readOnly ?? mountNotice(this.kernel.report)];
    for (const notice of notices) if (notice && !known) session.outbox.notify(notice);
    this.#changes.greet(session);
    this.greeted.emit(session);
    this.#peopleChanged();
    return session;
  }

  /** A session's peer is gone. */
  lose(session: Session, { mostAway, ...absence }: Absence & { mostAway: number }): void {
    this.inspectors.remove(session);
    session.detach(absence);
    if (!session.tcb.terminated) this.#away.add(session);
    if (this.#away.size > mostAway) this.#away.values().next().value!.end();
    this.#peopleChanged();
  }

  /** Says who pays for the writes of a thread and its jobs. */
  chargeTo(account: Account, thread: TCB): void {
    this.#accounts.set(thread, account);
  }

  /** For calls that a thread makes for its page, such as an upload. Its terminal hears of them, as of anyone's. */
  behindTerminal<T>(calls: () => T): T {
    this.#isBehindTerminal = true;
    try {
      return calls();
    } finally {
      this.#isBehindTerminal = false;
    }
  }

  /** Tells everyone but one thread. What is announced may yet be undone, and then nobody hears of it. */
  announce(text: string, exceptTid?: number): void {
    this.storage.whenDurable((failure) => {
      if (!failure) this.broadcaster.send(({ tcb, outbox }) => tcb.tid !== exceptTid && outbox.notify(text));
    });
  }

  /** An earlier change may have ended its author, so that is checked when its turn has come. */
  changeSettings(change: Partial<Settings>, by: Session): Promise<void> {
    return this.settings.change(change, async () => {
      await this.server?.checkServerKey(by);
      by.tcb.requireAlive();
    });
  }

  requireOpen(): void {
    if (this.isClosed) throw new SystemError("EAGAIN", "the room is closing; try again");
  }

  /** Ends every thread and writes the disk out. Clients that are still connected are told `reason`. */
  close(reason?: string): Promise<void> {
    return this.#closing ??= (async () => {
      this.broadcaster.stop();
      for (const thread of this.kernel.threads.all()) this.kernel.threads.end(thread, reason);
      await Promise.all(this.closers.map((close) => close()));
      await this.settings.afterSaves(() => this.storage.close());
    })();
  }

  #startSession(hello: Hello, { serverKey, browser }: { serverKey: string; browser?: string }): Session {
    const identity = this.access.identifyHello(hello, serverKey);
    const session = new Session(this.storage, {
      ...identity,
      browser,
      arrival: identity.role === "operator" ? 0 : this.#arrivalOf({ browser, seat: hello.seat }),
      name: userName(hello.name ?? "") || undefined,
      account: this.pacer.openAccount(),
      history: this.history,
      commands: this.equipment.commands,
      servicesFor: (session) =>
        new Services(this.services).provide(PARTICIPANT, { room: this, session })
          .provide(ROOM, new RoomOfShell(this, session)),
    });
    this.#sessions.set(session.tcb.tid, session);
    this.chargeTo(session.account, session.tcb);
    return session;
  }

  #arrivalOf(marks: PersonMarks): number {
    return this.server?.arrivals.note(this.history.view, marks) ?? this.history.last;
  }

  #onStep(step: Step): void {
    if (step.files.length > 0) this.#onChanges(step);
    if (step.notice) this.announce(step.notice, this.#authorOf(step.tid));
    if (step.call === "name") this.#peopleChanged();
    for (const tid of threadsEndedIn(step)) this.#remove(tid);
    for (const { table, before, after } of step.tables) {
      if (table === "threads" && before && after && before.pid !== after.pid) this.#tellOfParent(after);
    }
    this.inspectors.update();
  }

  #onChanges(step: Step): void {
    const { tid, writes, image } = step;
    const account = this.#accounts.get(this.kernel.threads.find(tid)?.owner!);
    account?.chargeWrite(image ? blocksFor(image.after.length) : writes.length);
    const author = this.#authorOf(tid);
    for (const change of changesIn(step)) {
      const isNews = this.#changes.add(change, author);
      if (isNews && this.#sessions.size > (this.#sessions.has(author) ? 1 : 0)) account?.chargeChange();
    }
  }

  /** What a user's program does is their own doing, and no news to them. What their job does is news. */
  #authorOf(tid: number): number {
    if (this.#isBehindTerminal) return THE_KERNEL.tid;
    const owner = this.kernel.threads.find(tid)?.owner.tid ?? tid;
    return this.#sessions.get(owner)?.shell.isPartOfLine(tid) ? owner : tid;
  }

  #tellOfParent({ tid, pid }: ThreadRow): void {
    const session = this.#sessions.get(tid);
    if (session?.terminal.interactive) session.outbox.send({ type: "parent", pid });
  }

  #remove(tid: number): void {
    const session = this.#sessions.get(tid);
    if (!session) return;
    this.#sessions.delete(tid);
    this.#away.delete(session);
    this.left.emit(session);
    this.access.forget(session);
    this.inspectors.showEnd(session);
    session.onEnded();
    this.#peopleChanged();
  }

  #peopleChanged(): void {
    this.lastUsed = this.pacer.clock.now();
    this.#sendPresenceSoon();
  }

  #presence(): Delivery | undefined {
    if (!this.sessions().some(({ terminal }) => terminal.interactive)) return undefined;
    const people = this.people();
    const frame = JSON.stringify({
      type: "presence",
      people: people.slice(0, PEOPLE_SHOWN),
      count: people.length,
    });
    return ({ terminal, outbox }) => terminal.interactive && outbox.sendFrame(frame);
  }
}
