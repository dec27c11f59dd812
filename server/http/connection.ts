// One socket, from its hello to its end. Its frames are handled in order, a turn's worth at a time, and
// the socket is not read meanwhile, so a flood backs up at its sender.

import { SystemError } from "../../core/fs/errors.ts";
import { type ClientMessage, CloseCode, type Hello } from "../../core/protocol.ts";
import { asSystemError } from "../failures.ts";
import type { Limits } from "../limits.ts";
import { receive } from "../room/messages.ts";
import type { Session } from "../room/session.ts";
import { nextRound, socketsPolled, Turn } from "../turn.ts";
import { parseFrame } from "./frames.ts";
import { SocketPeer, type WebSocket, type Wire } from "./socket.ts";

export const GOING_AWAY = 1001;
const TRY_AGAIN_LATER = 1013;

/** Handles one event of the socket. The next waits for any promise that it returns. */
type Task = () => Promise<void> | void;

export interface ConnectionOptions {
  limits: Limits;
  admit(hello: Hello, peer: SocketPeer): Promise<Session>;
  /** This socket's browser is loading the room's page, and so may want its thread back. */
  isReloading(): boolean;
}

export class Connection {
  readonly peer: SocketPeer;
  readonly #socket: WebSocket;
  readonly #options: ConnectionOptions;
  readonly #turn = new Turn();
  readonly #helloTimer: ReturnType<typeof setTimeout>;
  /** Present while tasks have to wait. */
  #inbox: Task[] | undefined;
  #session: Session | undefined;
  #isLeaving = false;
  #isRefused = false;

  constructor(wire: Wire, options: ConnectionOptions) {
    const [{ socket }, { limits }] = [wire, options];
    this.#socket = socket;
    this.#options = options;
    this.peer = new SocketPeer(wire, limits);
    const tooLate = () =>
      this.refuse(new SystemError("EINVAL", `no hello came; the limit is ${limits.helloMs / 1000} s`));
    this.#helloTimer = setTimeout(tooLate, limits.helloMs);
    socket.on(
      "message",
      (data, isBinary) => this.#enqueue(() => this.#onFrame(isBinary ? undefined : String(data))),
    );
    socket.on("ping", (data) => this.#enqueue(() => socket.pong(data)));
    socket.once("close", (code) => this.#enqueue(() => this.#onClose(code)));
  }

  refuse({ code, message }: SystemError): void {
    this.#isRefused = true;
    this.peer.send(JSON.stringify({ type: "error", code, message }));
    this.peer.close(code === "EAGAIN" ? TRY_AGAIN_LATER : CloseCode.refused, message);
  }

  #enqueue(task: Task): void {
    if (this.#inbox) return void this.#inbox.push(task);
    const obstacle = this.#obstacle();
    const pending = obstacle ?? task() ?? this.#turn.pace();
    if (pending) this.#drain(pending, obstacle ? [task] : []);
  }

  async #drain(pending: Promise<void>, inbox: Task[]): Promise<void> {
    this.#inbox = inbox;
    this.#socket.pause();
    await pending;
    for (const task of inbox) {
      for (let obstacle; (obstacle = this.#obstacle());) await obstacle;
      await task();
    }
    this.#inbox = undefined;
    this.#socket.resume();
  }

  #obstacle(): Promise<void> | undefined {
    const isBehind = this.#session?.isBehind && this.peer.isOpen;
    return this.#turn.pace() ?? this.peer.catchingUp() ?? (isBehind ? socketsPolled() : undefined);
  }

  #onFrame(text: string | undefined): Promise<void> | void {
    this.peer.heard();
    if (this.#isRefused || (this.#session && !this.#ownsSession)) return;
    const message = parseFrame(text);
    if (message.type === "error") return this.peer.send(JSON.stringify(message));
    if (message.type === "leave") this.#isLeaving = true;
    if (!this.#session && message.type === "hello") return this.#onHello(message);
    // Requests that came with it get to start first, so that it hits the one that its sender meant.
    if (message.type === "interrupt") return nextRound().then(() => this.#pass(message));
    this.#pass(message);
  }

  get #ownsSession(): boolean {
    return this.#session?.outbox.peer === this.peer;
  }

  #pass(message: ClientMessage): void {
    const refusal = receive(this.#session, message);
    if (refusal) this.peer.send(JSON.stringify(refusal));
  }

  async #onHello(hello: Hello): Promise<void> {
    clearTimeout(this.#helloTimer);
    try {
      this.#session = await this.#options.admit(hello, this.peer);
    } catch (error) {
      this.refuse(asSystemError(error));
    }
  }

  #onClose(code: number): void {
    clearTimeout(this.#helloTimer);
    if (!this.#ownsSession) return;
    const { awayMs, leftMs, connections } = this.#options.limits;
    const keepMs = code === CloseCode.exited ? 0 : this.#isLeaving || code === GOING_AWAY ? leftMs : awayMs;
    this.#session!.room.lose(this.#session!, {
      keepMs,
      mostAway: connections,
      isExpected: this.#options.isReloading,
    });
  }
}
