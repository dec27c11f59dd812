// One socket, from its hello to its end. Its frames are handled in order, a turn's worth at a time, and
// the socket is not read meanwhile, so a flood backs up at its sender.

import { SystemError } from "../../core/fs/errors.ts";
import { type ClientMessage, CloseCode, type Hello, MAX_FRAME_BYTES } from "../../core/protocol/frames.ts";
import { receive } from "../../core/room/messages.ts";
import type { Account } from "../../core/room/pacing/pacer.ts";
import type { Participant } from "../../core/room/room.ts";
import { nextRound, socketsPolled } from "../clock.ts";
import type { ServerLimits } from "../config.ts";
import { asSystemError } from "../failures.ts";
import { parseFrame } from "./frames.ts";
import { SocketPeer, type UpgradedSocket, type WebSocket } from "./socket.ts";

export const GOING_AWAY = 1001;
const TRY_AGAIN_LATER = 1013;
const UNCHARGED_BYTES = 16 * 1024;

/** Handles one event of the socket. The next waits for any promise that it returns. */
type SocketTask = () => Promise<void> | void;

export interface ConnectionOptions {
  limits: ServerLimits;
  /** It pays until the hello. From then on the session's account does. */
  account: Account;
  admit(hello: Hello, peer: SocketPeer): Promise<Participant>;
  /** This socket's browser is loading the room's page, and so may want its thread back. */
  isReloading(): boolean;
}

export class Connection {
  readonly peer: SocketPeer;
  readonly #socket: WebSocket;
  readonly #options: ConnectionOptions;
  readonly #helloTimer: ReturnType<typeof setTimeout>;
  /** Present while tasks have to wait. */
  #inbox: SocketTask[] | undefined;
  #participant: Participant | undefined;
  #account: Account;
  /** The bytes that have come since the last whole frame, and how many of them are charged. */
  #incomingBytes = 0;
  #chargedBytes = 0;
  #isLeaving = false;
  #isRefused = false;

  constructor(upgraded: UpgradedSocket, options: ConnectionOptions) {
    const [{ socket, stream }, { limits, account }] = [upgraded, options];
    this.#socket = socket;
    this.#options = options;
    this.#account = account;
    this.peer = new SocketPeer(upgraded, { limits, memory: account.memory });
    const tooLate = () =>
      this.refuse(new SystemError("EINVAL", `no hello came; the limit is ${limits.helloMs / 1000} s`));
    this.#helloTimer = setTimeout(tooLate, limits.helloMs);
    stream.prependListener("data", ({ length }) => this.#countIncoming(this.#incomingBytes + length));
    socket.on("message", (data, isBinary) => {
      this.#countIncoming(0);
      this.#enqueue(() => this.#onFrame(isBinary ? undefined : String(data)));
    });
    socket.on("ping", (data) => this.#enqueue(() => socket.pong(data)));
    socket.once("close", (code) => {
      this.#countIncoming(0);
      this.#enqueue(() => this.#onClose(code));
    });
  }

  refuse({ code, message }: SystemError): void {
    this.#isRefused = true;
    this.peer.send(JSON.stringify({ type: "error", code, message }));
    this.peer.close(code === "EAGAIN" ? TRY_AGAIN_LATER : CloseCode.refused, message);
  }

  /** A large frame takes memory long before it is whole, and its sender need never finish it. */
  #countIncoming(bytes: number): void {
    this.#incomingBytes = bytes;
    if (bytes <= UNCHARGED_BYTES && this.#chargedBytes === 0) return;
    const { memory } = this.#options.account;
    const charged = bytes > UNCHARGED_BYTES && this.peer.isOpen ? Math.min(bytes, MAX_FRAME_BYTES) : 0;
    memory.force(charged - this.#chargedBytes);
    this.#chargedBytes = charged;
    if (charged > 0 && memory.isServerFull) {
      this.refuse(
        new SystemError("EAGAIN", "the server is short of memory, and has no room for so large a frame"),
      );
    }
  }

  #enqueue(task: SocketTask): void {
    if (this.#inbox) return void this.#inbox.push(task);
    const obstacle = this.#obstacle();
    const pending = obstacle ?? task();
    this.#stopWork();
    if (pending) this.#drain(pending, obstacle ? [task] : []);
  }

  async #drain(pending: Promise<void>, inbox: SocketTask[]): Promise<void> {
    this.#inbox = inbox;
    this.#socket.pause();
    await pending;
    for (const task of inbox) {
      for (let obstacle; (obstacle = this.#obstacle());) await obstacle;
      await task();
    }
    this.#stopWork();
    this.#inbox = undefined;
    this.#socket.resume();
  }

  /** If the frame was a request, the session's queue goes on with it, and stops the clock itself. */
  #stopWork(): void {
    if (!this.#participant?.session.queue.isWorking) this.#account.stopWork();
  }

  #obstacle(): Promise<void> | undefined {
    const isBehind = this.#participant?.session.queue.isBehind && this.peer.isOpen;
    return this.peer.catchingUp() ?? (isBehind ? socketsPolled() : this.#account.pace());
  }

  #onFrame(text: string | undefined): Promise<void> | void {
    this.peer.heard();
    if (this.#isRefused || (this.#participant && !this.#ownsSession)) return;
    const message = parseFrame(text);
    if (message.type === "error") return this.peer.send(JSON.stringify(message));
    if (message.type === "leave") this.#isLeaving = true;
    if (!this.#participant && message.type === "hello") return this.#onHello(message);
    // Requests that came with it get to start first, so that it hits the one that its sender meant.
    if (message.type === "interrupt") return nextRound().then(() => this.#pass(message));
    this.#pass(message);
  }

  get #ownsSession(): boolean {
    return this.#participant?.session.outbox.isAttachedTo(this.peer) ?? false;
  }

  #pass(message: ClientMessage): void {
    const refusal = receive(this.#participant, message);
    if (refusal) this.peer.send(JSON.stringify(refusal));
  }

  async #onHello(hello: Hello): Promise<void> {
    clearTimeout(this.#helloTimer);
    try {
      this.#participant = await this.#options.admit(hello, this.peer);
      this.#account = this.#participant.session.account;
      this.peer.memory = this.#account.memory;
    } catch (error) {
      this.refuse(asSystemError(error));
    }
  }

  #onClose(code: number): void {
    clearTimeout(this.#helloTimer);
    if (!this.#ownsSession) return;
    const { awayMs, leftMs, connections } = this.#options.limits;
    const keepMs = code === CloseCode.exited ? 0 : this.#isLeaving || code === GOING_AWAY ? leftMs : awayMs;
    const { room, session } = this.#participant!;
    room.lose(session, {
      keepMs,
      mostAway: connections,
      isExpected: this.#options.isReloading,
    });
  }
}
