// One upload or download. It is a short-lived thread with its sender's rights, and its sender pays for it.

import type { Context } from "hono";
import { SystemError } from "../../core/fs/errors.ts";
import type { SysLib } from "../../core/kernel/syslib.ts";
import type { Reservation } from "../../core/shell/terminal.ts";
import { type Account, type Pace, takeTurn } from "../pacing/pacer.ts";
import type { Room } from "../rooms/room.ts";
import type { Admission } from "../rooms/session.ts";
import { attachment } from "./attachment.ts";
import type { Authenticator } from "./authenticator.ts";
import { receiveBody } from "./body.ts";
import { accountOf } from "./pacing.ts";
import { bearerOf, visitorOf } from "./visitor.ts";

export class Transfer {
  readonly sys: SysLib;
  readonly admission: Admission;
  readonly account: Account;
  readonly #c: Context;
  readonly #authenticator: Authenticator;
  readonly #pace: Pace;
  readonly #body: Reservation;

  /** Answers only once what `action` did or saw is durable. */
  static async run(
    c: Context,
    { authenticator, action }: {
      authenticator: Authenticator;
      action(transfer: Transfer): Response | Promise<Response>;
    },
  ): Promise<Response> {
    const { room, transfer } = await authenticator.check(
      visitorOf(c),
      (room, serverKey) => ({ room, transfer: new Transfer(c, { room, serverKey, authenticator }) }),
    );
    const whenDurable = room.machine.rollback.watch(transfer.sys.tcb);
    try {
      await transfer.takeTurn();
      const response = await action(transfer);
      const failure = await new Promise<string | undefined>(whenDurable);
      if (failure) throw new SystemError("EIO", failure);
      return response;
    } finally {
      transfer.#body.resize(0);
      room.kernel.threads.end(transfer.sys.tcb);
    }
  }

  private constructor(
    c: Context,
    { room, serverKey, authenticator }: { room: Room; serverKey: string; authenticator: Authenticator },
  ) {
    room.requireOpen();
    const identity = room.access.identifyBearer(bearerOf(c), serverKey);
    this.#c = c;
    this.#authenticator = authenticator;
    this.admission = identity.admission;
    this.account = identity.account ?? accountOf(c);
    this.#pace = this.account.newTask();
    this.#body = this.account.memory.reserve();
    this.sys = room.kernel.spawn({ role: identity.role, name: identity.name ?? "http" });
    room.chargeTo(this.account, this.sys.tcb);
  }

  takeTurn(): Promise<void> {
    return takeTurn(this.#pace);
  }

  /** A body may take any time to arrive, so the sender's key or token must still be good when it is used. */
  async takeTurnToWrite(): Promise<void> {
    const c = this.#c;
    await this.takeTurn();
    await this.#authenticator.check(
      visitorOf(c),
      (room, key) => room.access.identifyBearer(bearerOf(c), key),
    );
  }

  receive(limit: { most: number; of: string }): Promise<Uint8Array> {
    return receiveBody(this.#c, { ...limit, memory: this.#body });
  }

  attachment(name: string, bytes: Uint8Array): Response {
    return attachment(this.#c, { name, bytes, account: this.account });
  }
}
