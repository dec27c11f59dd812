// Counts the bytes that the server holds for its users, and refuses more before the heap runs out.

import { SystemError } from "../../fs/errors.ts";
import type { Reservation } from "../../shell/terminal.ts";
import { grouped } from "../../text/mod.ts";

const KIB = 1024;
const MIB = 1024 * KIB;

/** A user whose budget is full can still send a short command, such as `kill`. It may go this far over. */
const SHORT_REQUEST = 4 * KIB;
const OVERDRAFT = MIB;

/** Whoever is connected can make ordinary calls, however full the server is. */
const ALWAYS_GRANTED = 48 * KIB;

export class ServerBudget {
  held = 0;

  constructor(readonly limit: number) {}

  /**
   * How full the server may get for a user who holds this much. Those who hold much are refused first, so
   * they cannot take the room that everyone else needs for ordinary work.
   */
  limitFor(heldByUser: number): number {
    return this.limit * (heldByUser > MIB ? 3 / 4 : heldByUser > 64 * KIB ? 7 / 8 : 1);
  }
}

export class UserBudget {
  held = 0;
  readonly #server: ServerBudget;
  readonly #limit: number;

  constructor(server: ServerBudget, limit: number) {
    this.#server = server;
    this.#limit = limit;
  }

  /** Throws EAGAIN if that much more does not fit. */
  take(bytes: number): void {
    const refusal = this.#refusalOf(bytes);
    if (refusal) throw new SystemError("EAGAIN", refusal);
    this.force(bytes);
  }

  /** For what is in memory already, and cannot be refused. Ask `isOver` afterwards. */
  force(bytes: number): void {
    this.held += bytes;
    this.#server.held += bytes;
  }

  giveBack(bytes: number): void {
    this.force(-bytes);
  }

  get isOver(): boolean {
    return this.held > this.#limit || this.#server.held > this.#server.limitFor(this.held);
  }

  /** The server has used even the room that it keeps for ordinary work. */
  get isServerFull(): boolean {
    return this.#server.held > this.#server.limit;
  }

  reserve(): Reservation {
    let size = 0;
    return {
      resize: (bytes) => {
        if (bytes > size) this.take(bytes - size);
        else this.giveBack(size - bytes);
        size = bytes;
      },
    };
  }

  #refusalOf(bytes: number): string | undefined {
    const held = this.held + bytes;
    const isShort = bytes <= SHORT_REQUEST;
    if (held > this.#limit + (isShort ? OVERDRAFT : 0)) {
      return `that needs too much memory: the limit for one user is ${grouped(this.#limit)} bytes; ` +
        "wait for your commands and jobs, or end some";
    }
    if (isShort && held <= ALWAYS_GRANTED) return undefined;
    if (this.#server.held + bytes <= (isShort ? this.#server.limit : this.#server.limitFor(held))) {
      return undefined;
    }
    const limit = grouped(this.#server.limit);
    return `the server is short of memory: the limit for all users is ${limit} bytes, ` +
      "and large requests are refused first; try again later";
  }
}
