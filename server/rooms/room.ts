// A room is one disk, one kernel and their sessions. Rooms share nothing but the pacer.

import { blocksFor } from "../../core/disk/block_device.ts";
import { SystemError } from "../../core/fs/errors.ts";
import type { Kernel } from "../../core/kernel/kernel.ts";
import { mountNotice } from "../../core/kernel/mount.ts";
import { THE_KERNEL } from "../../core/kernel/recorder.ts";
import { changesIn, type Step, type ThreadRow, threadsEndedIn } from "../../core/kernel/step.ts";
import type { TCB } from "../../core/kernel/tcb.ts";
import type { Hello, Person } from "../../core/protocol/frames.ts";
import { userName } from "../../core/shell/commands/threads.ts";
import type { Reservation } from "../../core/shell/terminal.ts";
import { History } from "../../core/timeline/history.ts";
import { Classroom } from "../classroom/classroom.ts";
import type { Account, Pacer } from "../pacing/pacer.ts";
import type { LabFolder } from "../storage/lab_folder.ts";
import type { Machine } from "../storage/machine.ts";
import { AccessControl } from "./access.ts";
import type { Marks } from "./arrivals.ts";
import { Broadcaster, type Delivery } from "./broadcaster.ts";
import { ChangeFeed } from "./change_feed.ts";
import { InspectorFeed } from "./inspector_feed.ts";
import type { Peer } from "./peer.ts";
import type { RoomRegistry } from "./registry.ts";
import { type RoomParts, SessionServices } from "./services.ts";
import { type Absence, Session } from "./session.ts";
import { RoomSettings, type RoomSettingsOptions } from "./settings.ts";

const PEOPLE_SHOWN = 50;

export interface RoomOptions extends RoomSettingsOptions {
  machine: Machine;
  historyOf?(kernel: Kernel): History;
  pacer: Pacer;
  registry?: RoomRegistry;
  labs?: LabFolder;
}

export class Room implements RoomParts {
  readonly machine: Machine;
  readonly kernel: Kernel;
  readonly history: History;
  readonly registry: RoomRegistry | undefined;
  readonly settings: RoomSettings;
  readonly access: AccessControl;
  readonly inspectors: InspectorFeed;
  readonly classroom: Classroom;
  readonly labs: LabFolder | undefined;
  /** When someone last came, went or asked for the room. */
  lastUsed: number = Date.now();
  readonly #pacer: Pacer;
  readonly #sessions = new Map<number, Session>();
  /** Longest away first. */
  readonly #away = new Set<Session>();
  /** Who pays for each thread that is not a job. */
  readonly #accounts = new WeakMap<TCB, Account>();
  readonly #memoryOfAnswers: Reservation;
  readonly #broadcaster: Broadcaster;
  readonly #changes: ChangeFeed;
  readonly #sendPresenceSoon: () => void;
  #isBehindTerminal = false;
  #closing: Promise<void> | undefined;

  constructor(
    readonly name: string,
    { machine, historyOf, pacer, registry, labs, ...settings }: RoomOptions,
  ) {
    const { kernel, store } = this.machine = machine;
    this.kernel = kernel;
    this.registry = registry;
    this.labs = labs;
    this.#pacer = pacer;
    this.#memoryOfAnswers = pacer.openAccount().memory.reserve();
    this.settings = new RoomSettings(kernel, settings);
    this.history = historyOf?.(kernel) ?? new History(kernel);
    this.access = new AccessControl(this.settings, { needsKey: registry?.needsKey(name) ?? false });
    const broadcaster = this.#broadcaster = new Broadcaster(pacer, () => this.sessions());
    this.#changes = new ChangeFeed(broadcaster, store);
    this.inspectors = new InspectorFeed(broadcaster, this);
    this.classroom = new Classroom(broadcaster, this, this.#memoryOfAnswers);
    this.#sendPresenceSoon = broadcaster.feed(() => this.#presence(), {
      leastMs: 200,
      mostMs: 2000,
      factor: 20,
    });

    kernel.steps.listen((step) => this.#onStep(step));
    store.failed.listen(({ reason }) => this.announce(reason));
    store.recovered.listen(() =>
      this.announce("the server can save again, so the room is no longer read-only")
    );
    store.folderRemade.listen(() => this.#closing ?? this.settings.saveAgain());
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
    const notices = [this.machine.warning, this.kernel.readOnly ?? mountNotice(this.kernel.report)];
    for (const notice of notices) if (notice && !known) session.outbox.notify(notice);
    this.#changes.greet(session);
    this.classroom.greet(session);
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
    this.machine.store.whenDurable((failure) => {
      if (!failure) this.#broadcaster.send(({ tcb, outbox }) => tcb.tid !== exceptTid && outbox.notify(text));
    });
  }

  requireOpen(): void {
    if (this.#closing) throw new SystemError("EAGAIN", "the room is closing; try again");
  }

  /** Ends every thread and writes the disk out. Clients that are still connected are told `reason`. */
  close(reason?: string): Promise<void> {
    return this.#closing ??= (async () => {
      this.#broadcaster.stop();
      for (const thread of this.kernel.threads.all()) this.kernel.threads.end(thread, reason);
      this.#memoryOfAnswers.resize(0);
      await this.labs?.close();
      await this.settings.afterSaves(() => this.machine.close());
    })();
  }

  #startSession(hello: Hello, { serverKey, browser }: { serverKey: string; browser?: string }): Session {
    const identity = this.access.identifyHello(hello, serverKey);
    const session = new Session(this.machine, {
      ...identity,
      arrival: identity.role === "operator" ? 0 : this.#arrivalOf({ browser, seat: hello.seat }),
      name: userName(hello.name ?? "") || undefined,
      account: this.#pacer.openAccount(),
      history: this.history,
      servicesFor: (session) => new SessionServices(this, session),
    });
    this.#sessions.set(session.tcb.tid, session);
    this.chargeTo(session.account, session.tcb);
    return session;
  }

  #arrivalOf(marks: Marks): number {
    return this.registry?.arrivals.note(this.history.view, marks) ?? this.history.last;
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
    this.classroom.remove(session);
    this.access.forget(session);
    this.inspectors.showEnd(session);
    session.onEnded();
    this.#peopleChanged();
  }

  #peopleChanged(): void {
    this.lastUsed = Date.now();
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
