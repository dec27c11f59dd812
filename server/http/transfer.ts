// One upload or download. Its sender pays for it. An upload is a call of the thread whose token came with it, and
// a download only looks at the disk, as the inspector does.

import type { Context } from "hono";
import { SystemError } from "../../core/fs/errors.ts";
import { SysLib } from "../../core/kernel/syslib.ts";
import type { TCB } from "../../core/kernel/tcb.ts";
import type { Reservation } from "../../core/shell/terminal.ts";
import { type Pace, takeTurn } from "../pacing/pacer.ts";
import type { WhenDurable } from "../storage/rollback.ts";
import { attachment } from "./attachment.ts";
import type { Authenticator } from "./authenticator.ts";
import { receiveBody } from "./body.ts";
import { type Caller, callerOf } from "./caller.ts";

export class Transfer {
  caller: Caller;
  readonly #c: Context;
  readonly #authenticator: Authenticator;
  readonly #pace: Pace;
  readonly #body: Reservation;
  #whenDurable: WhenDurable;
  /** For a sender who has only a key. */
  #ownThread: TCB | undefined;

  /** Answers only once what `action` did or saw is durable. */
  static async run(
    c: Context,
    { authenticator, action }: {
      authenticator: Authenticator;
      action(transfer: Transfer): Response | Promise<Response>;
    },
  ): Promise<Response> {
    const transfer = new Transfer(c, await callerOf(c, authenticator), authenticator);
    try {
      await transfer.takeTurn();
      transfer.caller.room.requireOpen();
      const response = await action(transfer);
      const failure = await new Promise<string | undefined>(transfer.#whenDurable);
      if (failure) throw new SystemError("EIO", failure);
      return response;
    } finally {
      transfer.#body.resize(0);
      if (transfer.#ownThread) transfer.caller.room.kernel.threads.end(transfer.#ownThread);
    }
  }

  private constructor(c: Context, caller: Caller, authenticator: Authenticator) {
    this.caller = caller;
    this.#c = c;
    this.#authenticator = authenticator;
    this.#pace = caller.account.newTask();
    this.#body = caller.account.memory.reserve();
    this.#whenDurable = (callback) => caller.room.machine.store.whenDurable(callback);
  }

  /** The sender's way into the kernel. One who has no thread gets one for as long as the upload takes. */
  enterKernel(): SysLib {
    const { room, role, session, account } = this.caller;
    room.requireOpen();
    const sys = session ? new SysLib(room.kernel, session.tcb) : room.kernel.spawn({ role, name: "http" });
    if (!session) room.chargeTo(account, this.#ownThread = sys.tcb);
    this.#whenDurable = room.machine.rollback.watch(sys.tcb);
    return sys;
  }

  takeTurn(): Promise<void> {
    return takeTurn(this.#pace);
  }

  /** A body may take any time to arrive, so the sender's key or token must still be good when it is used. */
  async takeTurnToWrite(): Promise<void> {
    await this.takeTurn();
    // Its room may have been unloaded and loaded again, too.
    this.caller = await callerOf(this.#c, this.#authenticator);
  }

  receive(limit: { most: number; of: string }): Promise<Uint8Array> {
    return receiveBody(this.#c, { ...limit, memory: this.#body });
  }

  attachment(name: string, bytes: Uint8Array): Response {
    return attachment(this.#c, { name, bytes, account: this.caller.account });
  }
}
