// A WebSocket as a peer: it pings, and it drops whoever is dead or has stopped reading.

import type { Buffer } from "node:buffer";
import type { Duplex } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
// @ts-types="@types/ws"
import { WebSocket, WebSocketServer } from "ws";
import { MAX_FRAME_BYTES } from "../../core/protocol/frames.ts";
import type { Peer } from "../../core/room/outbox.ts";
import type { UserBudget } from "../../core/room/pacing/budget.ts";
import type { ServerLimits } from "../config.ts";
import { flushAll, FrameWriter } from "./frame_writer.ts";

export type { WebSocket };

/** Past the first, a peer's own requests wait. Past the second, it is dropped at once. */
const BEHIND_BYTES = 512 * 1024;
const MAX_BACKLOG_BYTES = 8 * 1024 * 1024;

/** The same two, while memory is short. A backlog below the first is too small to be counted. */
const TIGHT_BEHIND_BYTES = 16 * 1024;
const TIGHT_MAX_BACKLOG_BYTES = 2 * 1024 * 1024;

const TOO_BIG = 1009;
const CLOSE_HANDSHAKE_MS = 1000;
const MAX_REASON_BYTES = 123;

/** What `ws` writes by itself must not overtake our frames. */
class ServerSocket extends WebSocket {
  override pong(data?: unknown): void {
    flushAll();
    super.pong(data);
  }

  /** `ws` closes on a frame that is too large without saying what the limit is. */
  override close(code?: number, reason?: string): void {
    flushAll();
    super.close(code, code === TOO_BIG ? "the limit on the size of a frame is 1 MiB" : reason);
  }
}

export function createSocketServer(): WebSocketServer {
  return new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_FRAME_BYTES,
    autoPong: false, // a pong waits its turn, like any other answer
    WebSocket: ServerSocket as typeof WebSocket,
  });
}

/** A WebSocket, and the TCP stream beneath it. */
export interface UpgradedSocket {
  socket: WebSocket;
  stream: Duplex;
}

export class SocketPeer implements Peer {
  /** Who pays for what has not been read yet. */
  memory: UserBudget;
  readonly #socket: WebSocket;
  readonly #writer: FrameWriter;
  readonly #limits: ServerLimits;
  #silentPings = 0;
  #catchingUp: Promise<void> | undefined;
  #closeTimer: ReturnType<typeof setTimeout> | undefined;
  #receipt: Promise<void> = Promise.resolve();
  #nextReceipt: Promise<void> | undefined;

  constructor(
    { socket, stream }: UpgradedSocket,
    { limits, memory }: { limits: ServerLimits; memory: UserBudget },
  ) {
    this.memory = memory;
    this.#socket = socket;
    this.#writer = new FrameWriter(stream, (bytes) => this.#charge(bytes));
    this.#limits = limits;
    const pinger = setInterval(
      () => this.#silentPings++ < 2 ? socket.ping() : socket.terminate(),
      limits.pingMs,
    );
    socket.setMaxListeners(0).on("pong", () => this.heard());
    socket.on("error", () => this.#terminateSoon());
    socket.once("close", () => {
      clearInterval(pinger);
      clearTimeout(this.#closeTimer);
    });
  }

  get isOpen(): boolean {
    return this.#socket.readyState === WebSocket.OPEN;
  }

  /** Any frame is a sign of life. */
  heard(): void {
    this.#silentPings = 0;
  }

  send(frame: string): void {
    if (!this.isOpen) return;
    this.#writer.add(frame);
    const backlog = this.#socket.bufferedAmount;
    if (backlog <= TIGHT_BEHIND_BYTES) return;
    if (backlog > (this.memory.isOver ? TIGHT_MAX_BACKLOG_BYTES : MAX_BACKLOG_BYTES)) {
      this.#socket.terminate();
    } else this.catchingUp();
  }

  // A pong repeats its ping's bytes, and frames arrive in order.
  /** One ping is under way at a time, and all who ask meanwhile share the next. */
  received(): Promise<void> {
    return this.#nextReceipt ??= this.#receipt.then(() => {
      this.#nextReceipt = undefined;
      return this.#receipt = this.#askForReceipt();
    });
  }

  #askForReceipt(): Promise<void> {
    const mark = crypto.randomUUID();
    return new Promise((resolve) => {
      const hear = (data: Buffer) => {
        if (String(data) !== mark) return;
        this.#socket.off("pong", hear);
        resolve();
      };
      this.#writer.flush();
      if (this.isOpen) this.#socket.on("pong", hear).ping(mark);
    });
  }

  catchingUp(): Promise<void> | undefined {
    if (!this.#isBehind) return undefined;
    return this.#catchingUp ??= this.#waitForReader().finally(() => this.#catchingUp = undefined);
  }

  close(code: number, reason: string): void {
    if (!this.isOpen) return;
    const { read } = new TextEncoder().encodeInto(reason, new Uint8Array(MAX_REASON_BYTES));
    this.#socket.close(code, reason.slice(0, read));
    this.#terminateSoon();
  }

  /** Counts a backlog against the user's memory, and returns the function that gives it back. */
  #charge(bytes: number): (() => void) | undefined {
    if (this.#socket.bufferedAmount + bytes <= TIGHT_BEHIND_BYTES) return undefined;
    const { memory } = this;
    memory.force(bytes);
    return () => memory.giveBack(bytes);
  }

  get #isBehind(): boolean {
    const backlog = this.#socket.bufferedAmount;
    return backlog > TIGHT_BEHIND_BYTES && (backlog > BEHIND_BYTES || this.memory.isOver) && this.isOpen;
  }

  // `ws` has no event for a backlog that shrinks.
  async #waitForReader(): Promise<void> {
    const deadline = Date.now() + this.#limits.stallMs;
    while (this.#isBehind) {
      if (Date.now() > deadline) this.#socket.terminate();
      else await delay(5);
    }
  }

  #terminateSoon(): void {
    if (this.#socket.readyState === WebSocket.CLOSED) return;
    this.#closeTimer ??= setTimeout(() => this.#socket.terminate(), CLOSE_HANDSHAKE_MS);
  }
}
