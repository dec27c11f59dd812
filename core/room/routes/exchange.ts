// One request to a room beside its socket, such as an upload. Its sender pays for it, and it is answered only once
// what it did or saw is durable.

import { concat } from "../../base/bytes.ts";
import { SystemError } from "../../fs/errors.ts";
import { SysLib } from "../../kernel/syslib.ts";
import type { TCB } from "../../kernel/tcb.ts";
import type { Reservation } from "../../shell/terminal.ts";
import { grouped } from "../../text/mod.ts";
import type { Identity } from "../access.ts";
import { type Account, type Pace, takeTurn } from "../pacing/pacer.ts";
import type { Room } from "../room.ts";
import type { WhenDurable } from "../storage.ts";

export interface Route {
  method: "GET" | "PUT";
  /** Relative to the room's address. */
  path: string;
  /** It checks the request's `key` by itself. The room takes anyone who sends it for a viewer. */
  hasOwnKeys?: boolean;
  /** Undefined is an answer with no content. */
  answer(exchange: Exchange): Answer | undefined | Promise<Answer | undefined>;
}

/** A file to save under its name, or JSON. `tag` is the ETag of the file that it is about. */
export type Answer = ({ name: string; bytes: Uint8Array } | { json: object }) & { tag?: string };

/** Who has sent a request, with what rights, and who pays for it. */
export interface Sender extends Identity {
  room: Room;
  account: Account;
}

export interface Incoming {
  query: Partial<Record<string, string>>;
  /** A key or a token. */
  key: string | undefined;
  /** When it came, which may be long before its turn. */
  arrival: Date;
  header(name: string): string | undefined;
  body(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Checks the sender's key or token, each time that it is called. */
  identify(): Promise<Sender>;
}

export class Exchange {
  readonly #pace: Pace;
  /** For the body, and then for the answer. */
  readonly #memory: Reservation;
  #whenDurable: WhenDurable;
  /** For a sender who has only a key. */
  #ownThread: TCB | undefined;

  static async run(route: Route, request: Incoming): Promise<{ answer: Answer | undefined; sender: Sender }> {
    const exchange = new Exchange(request, await request.identify());
    try {
      await exchange.takeTurn();
      exchange.sender.room.requireOpen();
      const answer = await route.answer(exchange);
      if (answer && "bytes" in answer) exchange.#memory.resize(answer.bytes.length);
      await exchange.durable();
      return { answer, sender: exchange.sender };
    } finally {
      exchange.#memory.resize(0);
      if (exchange.#ownThread) exchange.sender.room.kernel.threads.end(exchange.#ownThread);
    }
  }

  private constructor(readonly request: Incoming, public sender: Sender) {
    this.#pace = sender.account.newTask();
    this.#memory = sender.account.memory.reserve();
    this.#whenDurable = sender.room.storage.whenDurable;
  }

  /** Nobody may see a change that a crash could undo. */
  async durable(): Promise<void> {
    const failure = await new Promise<string | undefined>(this.#whenDurable);
    if (failure) throw new SystemError("EIO", failure);
  }

  requireOperator(action: string): void {
    this.sender.room.kernel.requireOperator(this.sender, action);
  }

  /** The sender's way into the kernel. One who has no thread gets one for as long as the request takes. */
  enterKernel(): SysLib {
    const { room, role, session, account } = this.sender;
    room.requireOpen();
    const sys = session ? new SysLib(room.kernel, session.tcb) : room.kernel.spawn({ role, name: "http" });
    if (!session) room.chargeTo(account, this.#ownThread = sys.tcb);
    this.#whenDurable = room.storage.watch(sys.tcb);
    return sys;
  }

  takeTurn(): Promise<void> {
    return takeTurn(this.#pace);
  }

  /** A body may take any time to arrive, so the sender's key or token must still be good when it is used. */
  async takeTurnToWrite(): Promise<void> {
    await this.takeTurn();
    // Its room may have been unloaded and loaded again, too.
    this.sender = await this.request.identify();
  }

  /** `of` says what the body is, for the message if it has more than `most` bytes. */
  async receive({ most, of }: { most: number; of: string }): Promise<Uint8Array> {
    const requireFit = (size: number) => {
      if (size <= most) return;
      throw new SystemError("EFBIG", `that is too large: the limit for ${of} is ${grouped(most)} bytes`);
    };
    requireFit(Number(this.request.header("content-length") ?? 0));
    const chunks = [];
    let size = 0;
    try {
      for await (const chunk of this.request.body()) {
        requireFit(size += chunk.length);
        this.#memory.resize(size);
        chunks.push(chunk);
      }
    } catch (error) {
      throw error instanceof SystemError ? error : new SystemError("EINTR", "the upload was cut off");
    }
    return concat(chunks);
  }
}
