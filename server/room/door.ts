// Who gets into a room, and as what: by a key, a fork token or a resume token.

import { SystemError } from "../../core/fs/errors.ts";
import type { Hello } from "../../core/protocol.ts";
import { userName } from "../../core/shell/commands/threads.ts";
import { outranks, Role } from "../../core/views.ts";
import { isSameSecret, newSecret } from "../secrets.ts";
import type { Room } from "./room.ts";
import { Session, type SessionOptions } from "./session.ts";

export interface Pass extends Pick<SessionOptions, "admission" | "name" | "parent"> {
  role: Role;
}

export class Door {
  readonly #room: Room;
  readonly #byResumeToken = new Map<string, Session>();
  readonly #byForkToken = new Map<string, Session>();
  /** Who renewed the links, and may still know only this token. */
  #lastRenewal: { token: string; session: Session } | undefined;

  constructor(room: Room) {
    this.#room = room;
  }

  /** The session that a hello resumes or starts. `serverKey` opens every room. */
  admit(hello: Hello, serverKey: string): { session: Session; resumed: boolean } {
    const renewer = this.#lastRenewal?.token === hello.resume ? this.#lastRenewal?.session : undefined;
    const resumed = renewer ?? (hello.resume ? this.#byResumeToken.get(hello.resume) : undefined);
    if (resumed) return { session: resumed, resumed: true };
    const pass = hello.parent ? this.#passForChild(hello, serverKey) : this.#passForKey(hello.key, serverKey);
    const session = new Session(this.#room, { ...pass, name: userName(hello.name ?? "") || undefined });
    this.#byResumeToken.set(session.resumeToken, session);
    return { session, resumed: false };
  }

  /** The rights of an HTTP request, whose bearer token is a key or a thread's resume token. */
  passFor(bearer: string | undefined, serverKey: string): Pass {
    const session = bearer ? this.#byResumeToken.get(bearer) : undefined;
    if (!session) return this.#passForKey(bearer, serverKey);
    return { admission: session.admission, role: session.tcb.role, name: session.tcb.name };
  }

  forkTokenOf(session: Session): string {
    session.forkToken ??= newSecret();
    this.#byForkToken.set(session.forkToken, session);
    return session.forkToken;
  }

  forget(session: Session): void {
    this.#byResumeToken.delete(session.resumeToken);
    if (this.#lastRenewal?.session === session) this.#lastRenewal = undefined;
    if (session.forkToken) this.#byForkToken.delete(session.forkToken);
  }

  /**
   * Ends every other user's threads, transfers included, and gives this one new tokens. Its old resume token is
   * its only way back in until it has heard of them, so the function that is returned voids that one.
   */
  voidTokens(survivor: Session): () => void {
    const { threads } = this.#room.kernel;
    for (const thread of threads.all()) {
      if (thread.owner !== survivor.tcb) {
        threads.end(thread, "the operator renewed this room's links; ask for a new one");
      }
    }
    if (survivor.forkToken) this.#byForkToken.delete(survivor.forkToken);
    survivor.forkToken = undefined;
    if (survivor.tcb.terminated) return () => {};
    const old = survivor.resumeToken;
    this.#byResumeToken.delete(old);
    this.#byResumeToken.set(survivor.resumeToken = newSecret(), survivor);
    this.#lastRenewal ??= { token: old, session: survivor };
    return () => this.#lastRenewal = undefined;
  }

  #passForChild({ parent: token, key, keyCounts }: Hello, serverKey: string): Pass {
    const parent = this.#byForkToken.get(token!)?.tcb;
    if (!parent) {
      throw new SystemError("EACCES", "this fork link is not valid: it is wrong, or its parent has ended");
    }
    const role = parent.role === "viewer" ? "viewer" : "member";
    const own = keyCounts && key ? this.#passOpenedBy(key, serverKey) : undefined;
    return { ...own && !outranks(role, own.role) ? own : { admission: "fork link", role }, parent };
  }

  #passForKey(key: string | null | undefined, serverKey: string): Pass {
    const { name, site } = this.#room;
    if (!key) {
      if (site?.needsKey(name)) throw new SystemError("EACCES", "this room needs a key; ask for its link");
      return { admission: "key", role: "member" };
    }
    const pass = this.#passOpenedBy(key, serverKey);
    if (!pass) throw new SystemError("EACCES", "this key does not open this room; ask for a new link");
    return pass;
  }

  #passOpenedBy(key: string, serverKey: string): Pass | undefined {
    if (isSameSecret(key, serverKey)) return { admission: "server key", role: "operator" };
    const [role] = Role.options.filter((role) => isSameSecret(key, this.#room.keys[role]));
    return role && { admission: "key", role };
  }
}
