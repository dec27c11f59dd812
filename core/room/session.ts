// A client's thread, which outlives a connection for a while. It joins four parts: a queue of requests, a
// terminal, an outbox for the replies, and the account that pays for them all.

import type { Services } from "../base/services.ts";
import { type CallTo, withBytes } from "../kernel/call.ts";
import { isTerminal } from "../kernel/channels.ts";
import { perform } from "../kernel/perform.ts";
import type { SysLib } from "../kernel/syslib.ts";
import type { TCB, ThreadOptions } from "../kernel/tcb.ts";
import { STDERR } from "../kernel/terminal.ts";
import {
  CloseCode,
  type Context,
  type Hello,
  PROTOCOL_VERSION,
  type Result,
  type Syscall,
  type Welcome,
} from "../protocol/frames.ts";
import type { CommandTable } from "../shell/command_table.ts";
import { Status } from "../shell/errors.ts";
import { Shell } from "../shell/shell.ts";
import type { Reservation } from "../shell/terminal.ts";
import { utf8 } from "../text/mod.ts";
import { blameBug } from "./log.ts";
import { Outbox, type Peer } from "./outbox.ts";
import type { Account } from "./pacing/pacer.ts";
import { RemoteTerminal } from "./remote_terminal.ts";
import { type QueuedRequest, RequestQueue } from "./request_queue.ts";
import type { RoomStorage } from "./storage.ts";

/** About what a session and its socket take on the heap, with all its descriptors in use. */
const BYTES_PER_SESSION = 32 * 1024;

/** How a session got in. */
export type Admission = "key" | "server key" | "fork link";

export interface SessionOptions extends Pick<ThreadOptions, "name" | "role" | "parent"> {
  admission: Admission;
  /** The cookie that names its browser. */
  browser?: string;
  /** The moment of the history from which it may look back. */
  arrival: number;
  account: Account;
  history: { readonly last: number };
  commands: CommandTable;
  servicesFor(session: Session): Services;
}

/** How long a thread is kept without a peer: for `keepMs`, and again for as long as it `isExpected` back. */
export interface Absence {
  keepMs: number;
  isExpected(): boolean;
}

export class Session {
  readonly admission: Admission;
  readonly arrival: number;
  readonly account: Account;
  readonly outbox: Outbox;
  readonly terminal: RemoteTerminal;
  readonly queue: RequestQueue;
  readonly shell: Shell;
  /** What its page has said to tell its threads from those of other browsers. */
  page: string | undefined;
  /** The types of the frames that its client prints in the terminal by itself. */
  prints: string[] | undefined;
  /** Its user's time zone, if the client has told it. */
  zone: string | undefined;
  readonly #browser: string | undefined;
  readonly #storage: RoomStorage;
  readonly #sys: SysLib;
  readonly #memory: Reservation;
  #cancelExpiry: (() => void) | undefined;

  /** Throws a SystemError if there is no room for another thread. */
  constructor(
    storage: RoomStorage,
    { admission, browser, arrival, account, history, commands, servicesFor, ...thread }: SessionOptions,
  ) {
    this.#storage = storage;
    this.#browser = browser;
    this.admission = admission;
    this.arrival = arrival;
    this.account = account;
    const outbox = this.outbox = new Outbox(storage, account.memory);
    const terminal = this.terminal = new RemoteTerminal({
      account,
      history,
      catchingUp: () => outbox.catchingUp(),
      newSender: () => outbox.replier(storage.watch()),
    });
    this.#memory = account.memory.reserve();
    this.#memory.resize(BYTES_PER_SESSION);
    try {
      this.#sys = storage.kernel.spawn({ ...thread, terminal });
    } catch (error) {
      this.#memory.resize(0);
      throw error;
    }
    this.shell = new Shell(this.#sys, { commands, terminal, services: servicesFor(this) });
    this.queue = new RequestQueue({
      tcb: this.tcb,
      account,
      pace: () => this.tcb.terminated ? undefined : terminal.pace(),
      inFlight: () => outbox.unanswered.length,
      run: (request) => {
        const run = () => request.type === "syscall" ? this.#makeCall(request) : this.#runCommand(request);
        // If the keys cannot be read, the log says so, and each command fails by its own check.
        return this.shell.room!.checkKey()?.then(run, run) ?? run();
      },
      onIdle: () => this.tcb.terminated && this.#sayGoodbye(),
    });
  }

  get tcb(): TCB {
    return this.#sys.tcb;
  }

  /** Threads that share any of these are one person. Two tabs of a first visit may differ in one. */
  get marks(): string[] {
    const marks = [this.page && `page ${this.page}`, this.#browser && `browser ${this.#browser}`];
    return marks.some(Boolean) ? marks.flatMap((mark) => mark || []) : [`thread ${this.tcb.tid}`];
  }

  /** Takes the thread over from any peer that it had. `welcome` has what only the room knows. */
  attach(peer: Peer, hello: Hello, welcome: Pick<Welcome, "room" | "resume" | "resumed" | "history">): void {
    const { terminal, tcb, tcb: { tid, pid, role } } = this;
    this.#cancelExpiry?.();
    tcb.away = false;
    terminal.interactive = hello.terminal ?? terminal.interactive;
    terminal.wantsBytes = hello.bytes ?? terminal.wantsBytes;
    this.prints = hello.prints ?? this.prints;
    this.page = hello.seat ?? this.page;
    this.zone = hello.zone ?? this.zone;
    const thread = { tid, pid, role, lastId: this.queue.lastId, ...this.#context() };
    this.outbox.attach(peer, { type: "welcome", protocol: PROTOCOL_VERSION, ...thread, ...welcome });
  }

  /** The peer is gone. Unless one resumes in time, the thread ends. */
  detach(absence: Absence): void {
    this.outbox.detach();
    this.tcb.away = true;
    if (absence.keepMs === 0) this.end();
    else if (!this.tcb.terminated) this.#keep(absence);
  }

  submit(request: QueuedRequest): void {
    if (request.id <= this.queue.lastId) return this.outbox.repeat(request.id);
    this.queue.add(request);
    this.outbox.unanswered.push(request.id);
    this.queue.work();
  }

  /** Runs a line for someone else, while no request runs. Its client sees the output as that of a job. */
  runUnasked(line: string): Promise<void> {
    return this.queue.lend(() => {
      this.terminal.beginCommand({ line });
      return this.shell.run(line).finally(() => this.terminal.endRequest());
    });
  }

  interrupt(): void {
    this.terminal.keyboard.discard();
    this.queue.interrupt();
  }

  end(reason?: string): void {
    this.#storage.kernel.threads.end(this.tcb, reason);
  }

  /** The kernel has ended the thread. A request that runs gets to finish its answer. */
  onEnded(): void {
    this.#cancelExpiry?.();
    this.terminal.keyboard.discard();
    this.outbox.stopKeeping();
    this.#memory.resize(0);
    if (!this.queue.isWorking) this.#sayGoodbye();
  }

  #keep(absence: Absence): void {
    this.#cancelExpiry = this.account.clock.after(
      absence.keepMs,
      () => absence.isExpected() ? this.#keep(absence) : this.end(),
    );
  }

  /** Returns whether an interrupt ended it. */
  #makeCall(request: Syscall): boolean | Promise<boolean> {
    const reply = this.outbox.replier(this.#storage.watch(this.tcb));
    const finish = (result: Result) => {
      this.terminal.endRequest();
      reply(result);
      return result.error?.code === "EINTR";
    };
    const result = answerCall(this.#sys, request);
    return result instanceof Promise ? result.then(finish) : finish(result);
  }

  /** Returns whether an interrupt ended it. */
  async #runCommand(request: Extract<QueuedRequest, { type: "command" }>): Promise<boolean> {
    const { terminal } = this;
    terminal.beginCommand(request, this.outbox.replier(this.#storage.watch(this.tcb)));
    const status = await this.shell.run(request.line, request).catch((error) => {
      terminal.write(STDERR, utf8(`${this.#storage.explain(error).message} (EIO)\n`));
      return Status.failed;
    });
    const endsScript = this.shell.hasGivenUp || undefined;
    terminal.endRequest({ status, endsScript, context: terminal.interactive ? this.#context() : undefined });
    return status === Status.interrupted;
  }

  #context(): Context {
    const { tcb } = this;
    return {
      name: tcb.name,
      following: this.shell.following(),
      openFiles: tcb.fds.all().filter(({ entry }) => !isTerminal(entry)).length,
    };
  }

  #sayGoodbye(): void {
    const reason = this.tcb.endReason;
    this.shell.close();
    this.terminal.withdrawOffer();
    if (reason) this.outbox.notify(reason);
    this.outbox.close(reason ? CloseCode.ended : CloseCode.exited, reason ?? "the thread has ended");
  }
}

/** Returns a promise only for a call that may wait. */
function answerCall(sys: SysLib, request: Syscall): Result | Promise<Result> {
  const { id } = request;
  try {
    const call = withBytes(request, Uint8Array.fromBase64) as CallTo<Syscall["call"]>;
    const value = call.call === "write" ? sys.write(call.fd, call.data) : perform(sys, call);
    if (!(value instanceof Promise)) return success(id, sys.must(value));
    return value.then((value) => success(id, sys.must(value))).catch((error) => failure(id, error));
  } catch (error) {
    return failure(id, error);
  }
}

function success(id: number, value: number | number[] | Uint8Array): Result {
  if (Array.isArray(value)) return { type: "result", id, value: 0, fds: value };
  if (typeof value === "number") return { type: "result", id, value };
  return { type: "result", id, value: value.length, data: value.toBase64() };
}

function failure(id: number, error: unknown): Result {
  const { code, message } = blameBug(error);
  return { type: "result", id, value: -1, error: { code, message } };
}
