// The room as one session's shell sees it.

import { SystemError } from "../../core/fs/errors.ts";
import type { Person } from "../../core/protocol.ts";
import type { Host, Links, Snapshots } from "../../core/shell/host.ts";
import { newKeys } from "../storage/settings.ts";
import type { Room } from "./room.ts";
import type { Session } from "./session.ts";
import { MAIN_ROOM, type Site } from "./site.ts";

export class RoomHost implements Host {
  readonly #session: Session;
  readonly #room: Room;

  constructor(session: Session) {
    this.#session = session;
    this.#room = session.room;
  }

  get snapshots(): Snapshots {
    return this.#room.snapshots;
  }

  people(): Person[] {
    return this.#room.people();
  }

  configure(settings: Parameters<Host["configure"]>[0]): Promise<void> {
    return this.#room.configure(settings, this.#session);
  }

  forkLink(): string {
    return `${this.#site.urlOf(this.#room.name)}#parent=${this.#room.door.forkTokenOf(this.#session)}`;
  }

  /** A fork link lasts only as long as its parent, so its holder gets no key that would last longer. */
  linksIfAny(): Links {
    const { name, keys } = this.#room;
    if (this.#session.admission === "fork link" && this.#site.needsKey(name)) return {};
    const { join, viewer } = this.#site.linksOf(name, keys);
    return this.#session.tcb.role === "viewer" ? { viewer } : { join, viewer };
  }

  links(): Links {
    const links = this.linksIfAny();
    if (links.viewer) return links;
    throw new SystemError("EPERM", "you came in by a fork link, so you have no link to hand on");
  }

  async renewLinks(): Promise<Links> {
    const [site, room, session] = [this.#site, this.#room, this.#session];
    const isMain = room.name === MAIN_ROOM;
    if (isMain && site.fixedKeys.operator) {
      session.outbox.notify("THREADOS_OPERATOR_KEY sets the operator's key, so that one stays as it is");
    }
    if (isMain && site.fixedKeys.member) {
      session.outbox.notify("THREADOS_JOIN_KEY sets the join key, so that one stays as it is");
    }
    await room.configure({ keys: newKeys() }, session);
    const voidOldToken = room.door.voidTokens(session);
    if (isMain) site.dismissServerOperators(session);
    session.outbox.tellUntilReceived({
      type: "credentials",
      key: room.keys.operator,
      resume: session.resumeToken,
    })
      .then(voidOldToken);
    return site.linksOf(room.name, room.keys);
  }

  async createRoom(name: string): Promise<Links> {
    if (this.#room.name !== MAIN_ROOM || this.#session.tcb.role === "viewer") {
      throw new SystemError("EPERM", "only members of the main room may make a room");
    }
    const session = this.#session;
    const links = await this.#site.createRoom(name, session);
    if (session.isTerminal) session.outbox.tellUntilReceived({ type: "room", name, url: links.operator! });
    return links;
  }

  listRooms(): ReturnType<Host["listRooms"]> {
    this.#requireServerOperator("list the rooms");
    return this.#site.listRooms();
  }

  async deleteRoom(name: string, confirm: () => Promise<void>): Promise<void> {
    this.#requireServerOperator("delete a room");
    if (name === MAIN_ROOM) throw new SystemError("EINVAL", "the main room cannot be deleted");
    await this.#site.requireRoom(name);
    await confirm();
    await this.#site.deleteRoom(name, this.#session);
  }

  get #site(): Site {
    if (this.#room.site) return this.#room.site;
    throw new SystemError("EINVAL", "this needs a server, and here there is only a disk");
  }

  #requireServerOperator(action: string): void {
    if (this.#session.admission === "server key") return;
    throw new SystemError("EPERM", `only the server's operator may ${action}`);
  }
}
