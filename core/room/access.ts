// Who gets into a room, and as what: by a key, a fork token or a resume token.

import { sha256 } from "@noble/hashes/sha2.js";
import { randomId } from "../base/ids.ts";
import { SystemError } from "../fs/errors.ts";
import { outranks, type Role, ROLES } from "../kernel/rules.ts";
import type { Hello } from "../protocol/frames.ts";
import { utf8 } from "../text/mod.ts";
import type { Session, SessionOptions } from "./session.ts";
import type { RoomSettings } from "./settings.ts";

/** What a key or a token proves. */
export interface Identity extends Pick<SessionOptions, "admission" | "parent"> {
  role: Role;
  /** Present for the token of a thread. */
  session?: Session;
}

export class AccessControl {
  readonly #settings: RoomSettings;
  readonly #needsKey: boolean;
  readonly #resumeTokens = new SessionTokens();
  readonly #forkTokens = new SessionTokens();
  /** Who renewed the links, and may still know only this token. */
  #lastRenewal: { token: string; session: Session } | undefined;

  constructor(settings: RoomSettings, { needsKey }: { needsKey: boolean }) {
    this.#settings = settings;
    this.#needsKey = needsKey;
  }

  /** The session that a hello resumes, if its token is good. */
  sessionResumedBy({ resume }: Hello): Session | undefined {
    const renewal = this.#lastRenewal;
    return renewal && renewal.token === resume ? renewal.session : this.#resumeTokens.sessionOf(resume);
  }

  /** The rights of a new thread. `serverKey` opens every room. */
  identifyHello(hello: Hello, serverKey: string): Identity {
    return hello.parent ? this.#identifyChild(hello, serverKey) : this.#identifyKey(hello.key, serverKey);
  }

  /** The rights of an HTTP request, whose bearer token is a key or a thread's resume token. */
  identifyBearer(bearer: string | undefined, serverKey: string): Identity {
    const session = this.#resumeTokens.sessionOf(bearer);
    if (!session) return this.#identifyKey(bearer, serverKey);
    return { admission: session.admission, role: session.tcb.role, session };
  }

  resumeTokenOf(session: Session): string {
    return this.#resumeTokens.tokenOf(session);
  }

  forkTokenOf(session: Session): string {
    return this.#forkTokens.tokenOf(session);
  }

  forget(session: Session): void {
    this.#resumeTokens.revoke(session);
    this.#forkTokens.revoke(session);
    if (this.#lastRenewal?.session === session) this.#lastRenewal = undefined;
  }

  /**
   * Revokes a session's tokens, so that it gets new ones. Its old resume token is its only way back in until it
   * has heard of the new one, so that stays good until the function that is returned is called.
   */
  renewTokens(session: Session): () => void {
    this.#lastRenewal ??= { token: this.resumeTokenOf(session), session };
    this.#resumeTokens.revoke(session);
    this.#forkTokens.revoke(session);
    return () => this.#lastRenewal = undefined;
  }

  #identifyChild({ parent: token, key, keyCounts }: Hello, serverKey: string): Identity {
    const parent = this.#forkTokens.sessionOf(token)?.tcb;
    if (!parent) {
      throw new SystemError("EACCES", "this fork link is not valid: it is wrong, or its parent has ended");
    }
    const role = parent.role === "viewer" ? "viewer" : "member";
    const own = keyCounts && key ? this.#holderOf(key, serverKey) : undefined;
    return { ...own && !outranks(role, own.role) ? own : { admission: "fork link", role }, parent };
  }

  #identifyKey(key: string | null | undefined, serverKey: string): Identity {
    if (!key) {
      if (this.#needsKey) throw new SystemError("EACCES", "this room needs a key; ask for its link");
      return { admission: "key", role: "member" };
    }
    const identity = this.#holderOf(key, serverKey);
    if (!identity) throw new SystemError("EACCES", "this key does not open this room; ask for a new link");
    return identity;
  }

  #holderOf(key: string, serverKey: string): Identity | undefined {
    if (isSameSecret(key, serverKey)) return { admission: "server key", role: "operator" };
    const [role] = ROLES.filter((role) => isSameSecret(key, this.#settings.keys[role]));
    return role && { admission: "key", role };
  }
}

/** Takes the same time however much of `given` is right. Digests make the lengths equal. */
export function isSameSecret(given: string, secret: string): boolean {
  const [one, other] = [sha256(utf8(given)), sha256(utf8(secret))];
  return one.reduce((difference, byte, i) => difference | (byte ^ other[i]), 0) === 0;
}

/** One secret for each session that has asked for one. */
class SessionTokens {
  readonly #tokens = new Map<Session, string>();
  readonly #sessions = new Map<string, Session>();

  /** That of a thread which has ended opens nothing. */
  tokenOf(session: Session): string {
    const token = this.#tokens.get(session) ?? randomId();
    if (session.tcb.terminated) return token;
    this.#tokens.set(session, token);
    this.#sessions.set(token, session);
    return token;
  }

  sessionOf(token: string | null | undefined): Session | undefined {
    return token ? this.#sessions.get(token) : undefined;
  }

  revoke(session: Session): void {
    this.#sessions.delete(this.#tokens.get(session) ?? "");
    this.#tokens.delete(session);
  }
}
