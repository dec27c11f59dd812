// A client's thread: its queue of requests and its shell. It outlives a connection for a while.

import { SystemError } from "../../core/fs/errors.ts";
import type { SysLib } from "../../core/kernel/syslib.ts";
import { STDERR, type TCB, type ThreadOptions } from "../../core/kernel/tcb.ts";
import {
  type ClientMessage,
  CloseCode,
  type Context,
  MAX_IN_FLIGHT,
  PROTOCOL_VERSION,
} from "../../core/protocol.ts";
import { Status } from "../../core/shell/errors.ts";
import { type Screen, unattended } from "../../core/shell/host.ts";
import { Shell } from "../../core/shell/shell.ts";
import { grouped, utf8 } from "../../core/text.ts";
import { asSystemError } from "../failures.ts";
import { newSecret } from "../secrets.ts";
import { Turn } from "../turn.ts";
import { RoomHost } from "./host.ts";
import { Keyboard } from "./keyboard.ts";
import { Outbox } from "./outbox.ts";
import type { Peer } from "./peer.ts";
import { Printer } from "./printer.ts";
import type { Room } from "./room.ts";
import { answerCall } from "./wire_calls.ts";

export type Request = Extract<ClientMessage, { id: number }>;

const MAX_QUEUED_SIZE = 8 * 1024 * 1024;
const STUCK_MS = 500;

/** An interrupt that came too late for its request ends a later one only if that runs for this long. */
const LATE_INTERRUPT_MS = 250;

const BLOCKS_FREE_OF_CHARGE = 32;
const MS_PER_BLOCK = 0.08;
const MOST_CHARGED_MS = 20;

/** How a session got in. */
export type Admission = "key" | "server key" | "fork link";

export interface SessionOptions extends Pick<ThreadOptions, "name" | "role" | "parent"> {
  admission: Admission;
}

/** How long a thread is kept without a peer: for `keepMs`, and again for as long as it `isExpected` back. */
export interface Absence {
  keepMs: number;
  isExpected(): boolean;
}

export class Session {
  readonly sys: SysLib;
  readonly shell: Shell;
  readonly host: RoomHost;
  readonly outbox: Outbox;
  readonly keyboard: Keyboard = new Keyboard();
  readonly admission: Admission;
  resumeToken: string = newSecret();
  forkToken: string | undefined;
  /** A person's terminal, as opposed to a program. */
  isTerminal = false;
  /** It gets what is printed as exact bytes, and not as text that is safe to show. */
  wantsBytes = false;
  readonly #turn = new Turn();
  readonly #queue: Request[] = [];
  #queuedSize = 0;
  #lastId = 0;
  /** The last request that was sent before an interrupt which has not ended any yet. */
  #interruptedThrough = 0;
  #isWorking = false;
  #runningSince = Infinity;
  #printer: Printer | undefined;
  #ending: { reason?: string } | undefined;
  #expiry: ReturnType<typeof setInterval> | undefined;

  constructor(readonly room: Room, { admission, ...thread }: SessionOptions) {
    const screen = this.#screen();
    this.admission = admission;
    this.outbox = new Outbox(room.store);
    this.sys = room.kernel.spawn({ ...thread, terminal: screen });
    this.host = new RoomHost(this);
    this.shell = new Shell(this.sys, { screen, host: this.host });
  }

  get tcb(): TCB {
    return this.sys.tcb;
  }

  /** Takes the thread over from any peer that it had. */
  attach(peer: Peer, { resumed }: { resumed: boolean }): void {
    const { tid, pid, role } = this.tcb;
    clearInterval(this.#expiry);
    this.outbox.peer?.close(CloseCode.takenOver, "another connection resumed this thread");
    this.tcb.away = false;
    const thread = { tid, pid, role, resume: this.resumeToken, lastId: this.#lastId };
    const rest = { resumed, room: this.room.name, ...this.#context() };
    peer.send(JSON.stringify({ type: "welcome", protocol: PROTOCOL_VERSION, ...thread, ...rest }));
    this.outbox.attach(peer);
  }

  /** The peer is gone. Unless one resumes in time, the thread ends. */
  detach({ keepMs, isExpected }: Absence): void {
    this.outbox.peer = undefined;
    this.tcb.away = true;
    if (keepMs === 0) this.end();
    else if (!this.tcb.terminated) this.#expiry = setInterval(() => isExpected() || this.end(), keepMs);
  }

  end(reason?: string): void {
    this.room.kernel.threads.end(this.tcb, reason);
  }

  /** The kernel has ended the thread. A request that runs gets to finish its answer. */
  onEnded(reason: string | undefined): void {
    clearInterval(this.#expiry);
    this.#ending = { reason };
    this.outbox.stopWaiting();
    if (!this.#isWorking) this.#sayGoodbye();
  }

  interrupt(): void {
    this.keyboard.discard();
    this.#interruptedThrough = this.#lastId;
    this.tcb.interrupt();
  }

  /** A promise when this session should stand back: for other sessions, its reader, or its audience. */
  pace(): Promise<void> | undefined {
    if (this.tcb.terminated) return undefined;
    return this.#turn.pace() ?? this.outbox.catchingUp() ?? this.room.broadcaster.swampedBy(this.tcb);
  }

  /** Everyone's replies wait for the flush of a large write, so that counts against its author's turn. */
  chargeForWrite(blocks: number): void {
    if (blocks > BLOCKS_FREE_OF_CHARGE) this.#turn.charge(Math.min(blocks * MS_PER_BLOCK, MOST_CHARGED_MS));
  }

  /** No more requests fit, but the queue moves, so it is better to stop reading than to refuse. */
  get isBehind(): boolean {
    const isStuck = this.tcb.waiting || performance.now() - this.#runningSince > STUCK_MS;
    return this.#isFull && !isStuck && !this.tcb.terminated;
  }

  get #isFull(): boolean {
    return this.outbox.unanswered.size >= MAX_IN_FLIGHT || this.#queuedSize > MAX_QUEUED_SIZE;
  }

  submit(request: Request): void {
    if (request.id <= this.#lastId) return this.outbox.repeat(request.id);
    if (this.#isFull) {
      const limit = `${grouped(MAX_IN_FLIGHT)} requests in flight, of 8 MiB in all`;
      throw new SystemError("EAGAIN", `the limit is ${limit}; wait for answers first`);
    }
    this.#lastId = request.id;
    this.outbox.unanswered.add(request.id);
    this.#queue.push(request);
    this.#queuedSize += sizeOf(request);
    if (!this.#isWorking) this.#work();
  }

  async #work(): Promise<void> {
    this.#isWorking = true;
    for (let request; !this.tcb.terminated && (request = this.#queue.shift());) {
      this.#queuedSize -= sizeOf(request);
      this.tcb.interrupted = false;
      for (let wait; (wait = this.pace());) await wait;
      this.#runningSince = performance.now();
      const lateInterrupt = request.id <= this.#interruptedThrough
        ? setTimeout(() => this.tcb.interrupt(), LATE_INTERRUPT_MS)
        : undefined;
      await this.#answer(request);
      clearTimeout(lateInterrupt);
      this.#runningSince = Infinity;
      this.#turn.pace(); // only to count the work; the next request stands back for it
    }
    this.#isWorking = false;
    if (this.#ending) this.#sayGoodbye();
  }

  async #answer(request: Request): Promise<void> {
    const reply = this.outbox.replier(this.room.rollback.watch(this.tcb));
    if (request.type === "syscall") {
      try {
        const result = await answerCall(this.sys, request);
        if (result.error?.code === "EINTR") this.#interruptedThrough = 0;
        this.#endPrinter();
        return reply(result);
      } catch (error) {
        const { code, message } = asSystemError(error);
        return reply({ type: "result", id: request.id, value: -1, error: { code, message } });
      }
    }

    const { name } = this.tcb;
    const printer = this.#printer = this.#newPrinter(request.id, reply);
    const status = await this.shell.run(request.line, request).catch((error) => {
      printer.write(STDERR, utf8(`${asSystemError(error).message} (EIO)\n`));
      return Status.failed;
    });
    if (status === Status.interrupted) this.#interruptedThrough = 0;
    this.#endPrinter({ status, context: this.isTerminal ? this.#context() : undefined });
    if (this.tcb.name !== name) this.room.peopleChanged();
  }

  #newPrinter(id?: number, send = this.outbox.replier(this.room.rollback.watch())): Printer {
    return new Printer(id, { send, forPerson: this.isTerminal, asBytes: this.wantsBytes });
  }

  #endPrinter(last?: Parameters<Printer["end"]>[0]): void {
    this.#printer?.end(last);
    this.#printer = undefined;
  }

  #context(): Context {
    return {
      name: this.tcb.name,
      following: this.shell.following(),
      openFiles: this.tcb.descriptors().length,
    };
  }

  #sayGoodbye(): void {
    const { reason } = this.#ending!;
    if (reason) this.outbox.notify(reason);
    this.room.store.whenSettled(() =>
      this.outbox.peer?.close(reason ? CloseCode.ended : CloseCode.exited, reason ?? "the thread has ended")
    );
  }

  #screen(): Screen {
    // What a wire call prints belongs to no command, so it goes out without an id.
    const printer = () => this.#printer ??= this.#newPrinter();
    const isTerminal = () => this.isTerminal;
    return {
      get interactive() {
        return isTerminal();
      },
      write: (fd, bytes) => printer().write(fd, bytes),
      inform: (text) => printer().inform(text),
      remark: (text) => this.isTerminal ? printer().remark(text) : undefined,
      act: (action) => printer().act(action),
      pace: () => this.pace(),
      readLine: (prompt) => {
        if (this.keyboard.isEmpty) printer().act({ kind: "input", prompt });
        return this.keyboard.readLine();
      },
      forJob: () => this.#jobScreen(),
    };
  }

  #jobScreen(): ReturnType<Screen["forJob"]> {
    const printer = this.#newPrinter();
    const screen = unattended({ write: (fd, bytes) => printer.write(fd, bytes), pace: () => this.pace() });
    return { ...screen, end: () => printer.end() };
  }
}

function sizeOf(request: Request): number {
  if (request.type === "command") return request.line.length;
  if (request.call === "write") return request.data.length;
  return ("name" in request ? request.name.length : 0) + ("mode" in request ? request.mode.length : 0);
}
