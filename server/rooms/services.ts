// The room as one session's shell sees it.

import { SystemError } from "../../core/fs/errors.ts";
import type { Person } from "../../core/protocol/frames.ts";
import type { Homework } from "../../core/shell/homework.ts";
import type { Lecture, Links, RoomRules, RoomServices, Snapshots } from "../../core/shell/room.ts";
import type { History } from "../../core/timeline/history.ts";
import type { Classroom } from "../classroom/classroom.ts";
import { SessionHomework } from "../classroom/homework.ts";
import type { LabFolder } from "../storage/lab_folder.ts";
import type { Machine } from "../storage/machine.ts";
import { newKeys, type Settings } from "../storage/settings.ts";
import type { AccessControl } from "./access.ts";
import { MAIN_ROOM, type RoomRegistry } from "./registry.ts";
import type { Session } from "./session.ts";
import type { RoomSettings } from "./settings.ts";

/** What the services need of a room. */
export interface RoomParts {
  readonly name: string;
  readonly machine: Machine;
  readonly history: History;
  readonly settings: RoomSettings;
  readonly access: AccessControl;
  readonly registry: RoomRegistry | undefined;
  readonly inspectors: { startAfresh(): void };
  readonly classroom: Classroom;
  readonly labs: LabFolder | undefined;
  people(): Person[];
  announce(text: string, exceptTid?: number): void;
}

export class SessionServices implements RoomServices {
  readonly #session: Session;
  readonly #room: RoomParts;
  #homework: Homework | undefined;

  constructor(room: RoomParts, session: Session) {
    this.#session = session;
    this.#room = room;
  }

  get snapshots(): Snapshots {
    return this.#room.machine.snapshots;
  }

  get history(): RoomServices["history"] {
    const { history } = this.#room;
    const sight = () => history.sightFrom(this.#session.arrival);
    return {
      get last() {
        return history.last;
      },
      stepsAfter: (number) => history.stepsAfter(number, sight()),
      stateAfter: (number) => history.stateAfter(number, sight()),
    };
  }

  get lecture(): Lecture {
    return this.#room.classroom.lectureFor(this.#session);
  }

  get homework(): Homework | undefined {
    const { labs } = this.#room;
    return this.#homework ??= labs && new SessionHomework(labs, (lab) => this.#linkToLab(lab));
  }

  checkKey(): Promise<void> | undefined {
    return this.#room.registry?.checkServerKey(this.#session);
  }

  clearHistory(): void {
    this.#room.history.clear();
    this.#room.inspectors.startAfresh();
  }

  people(): Person[] {
    return this.#room.people();
  }

  async configure(rules: RoomRules, notice: string): Promise<void> {
    await this.#changeSettings(rules);
    this.#room.announce(notice, this.#session.tcb.tid);
  }

  forkLink(): string {
    return `${this.#registry.urlOf(this.#room.name)}#parent=${this.#room.access.forkTokenOf(this.#session)}`;
  }

  /** A fork link lasts only as long as its parent, so its holder gets no key that would last longer. */
  linksIfAny(): Links {
    const { name, settings: { keys } } = this.#room;
    if (this.#session.admission === "fork link" && this.#registry.needsKey(name)) return {};
    const { join, viewer } = this.#registry.linksOf(name, keys);
    return this.#session.tcb.role === "viewer" ? { viewer } : { join, viewer };
  }

  links(): Links {
    const links = this.linksIfAny();
    if (links.viewer) return links;
    throw new SystemError("EPERM", "you came in by a fork link, so you have no link to hand on");
  }

  async renewLinks(): Promise<Required<Links>> {
    const [registry, room, session] = [this.#registry, this.#room, this.#session];
    const isMain = room.name === MAIN_ROOM;
    if (isMain && registry.fixedKeys.operator) {
      session.outbox.notify("THREADOS_OPERATOR_KEY sets the operator's key, so that one stays as it is");
    }
    if (isMain && registry.fixedKeys.member) {
      session.outbox.notify("THREADOS_JOIN_KEY sets the join key, so that one stays as it is");
    }
    await this.#changeSettings({ keys: newKeys() });
    const { access, settings: { keys }, machine: { kernel: { threads } } } = room;
    // Transfers are threads too.
    for (const thread of threads.all().filter(({ owner }) => owner !== session.tcb)) {
      threads.end(thread, "the operator renewed this room's links; ask for a new one");
    }
    if (isMain) registry.dismissServerOperators(keys.operator, session);
    const revokeOldToken = session.tcb.terminated ? undefined : access.renewTokens(session);
    session.outbox.sendUntilReceived({
      type: "credentials",
      key: keys.operator,
      resume: access.resumeTokenOf(session),
    })
      .then(revokeOldToken);
    return registry.linksOf(room.name, keys);
  }

  async createRoom(name: string): Promise<Required<Links>> {
    if (this.#room.name !== MAIN_ROOM || this.#session.tcb.role === "viewer") {
      throw new SystemError("EPERM", "only members of the main room may make a room");
    }
    const session = this.#session;
    const links = await this.#registry.createRoom(name, session);
    if (session.terminal.interactive) {
      session.outbox.sendUntilReceived({ type: "room", name, url: links.operator });
    }
    return links;
  }

  listRooms(): ReturnType<RoomServices["listRooms"]> {
    this.#requireServerOperator("list the rooms");
    return this.#registry.listRooms();
  }

  async deleteRoom(name: string, confirm: () => Promise<void>): Promise<void> {
    this.#requireServerOperator("delete a room");
    if (name === MAIN_ROOM) throw new SystemError("EINVAL", "the main room cannot be deleted");
    await this.#registry.requireRoom(name);
    await confirm();
    await this.#registry.deleteRoom(name, this.#session);
  }

  /** Homework writes no file, so its link gives no more than a viewer's, unless the room is open to all. */
  #linkToLab(lab: string): string {
    const { name, settings: { keys } } = this.#room;
    const { join, viewer } = this.#registry.linksOf(name, keys);
    return this.#registry.needsKey(name) ? `${viewer}&lab=${lab}` : `${join}#lab=${lab}`;
  }

  #changeSettings(change: Partial<Settings>): Promise<void> {
    return this.#room.settings.change(change, async () => {
      await this.checkKey();
      this.#session.tcb.requireAlive();
    });
  }

  get #registry(): RoomRegistry {
    if (this.#room.registry) return this.#room.registry;
    throw new SystemError("EINVAL", "this needs a server, and here there is only a disk");
  }

  #requireServerOperator(action: string): void {
    if (this.#session.admission === "server key") return;
    throw new SystemError("EPERM", `only the server's operator may ${action}`);
  }
}
