// What a thread says to its client. Nothing leaves before what it reports is durable, and the latest
// replies are kept, so that a client that was cut off can have them again.

import { CloseCode, type Output, type Result, type ServerMessage, type Welcome } from "../protocol/frames.ts";
import { bytesOfText } from "../shell/limits.ts";
import { type KeptFrame, KeptFrames, MAX_KEPT_FRAMES, MAX_KEPT_LENGTH } from "./kept_frames.ts";
import { logBug } from "./log.ts";
import type { UserBudget } from "./pacing/budget.ts";
import type { RoomStorage, WhenDurable } from "./storage.ts";

const MAX_UNRECEIVED = 32;

/** The other end of a session. A session knows no socket. */
export interface Peer {
  /** One frame, as JSON. */
  send(frame: string): void;
  /** Resolves once the peer has all that was sent so far, and never if it is lost first. */
  received(): Promise<void>;
  close(code: number, reason: string): void;
  /** A promise while the peer is behind with reading. */
  catchingUp(): Promise<void> | undefined;
}

export class Outbox {
  /** The requests that were accepted and whose last frame has not left yet, oldest first. */
  readonly unanswered: number[] = [];
  readonly #storage: RoomStorage;
  readonly #memory: UserBudget;
  readonly #kept: KeptFrames;
  readonly #unreceived = new Set<() => void>();
  #peer: Peer | undefined;
  #peerNumber = 0;
  #isKeeping = true;
  #last: Promise<void> | undefined;
  /** What has been said since the peer left. */
  #missed: { frames: number; length: number; back: PromiseWithResolvers<void> } | undefined;

  constructor(storage: RoomStorage, memory: UserBudget) {
    this.#storage = storage;
    this.#memory = memory;
    this.#kept = new KeptFrames(memory);
  }

  // Its peer.

  /** Takes a new peer in place of any other. It gets the welcome, and then what was said while there was none. */
  attach(peer: Peer, welcome: Welcome): void {
    this.#peer?.close(CloseCode.takenOver, "another connection resumed this thread");
    this.#peer = peer;
    this.#peerNumber++;
    peer.send(JSON.stringify(welcome));
    for (const send of this.#unreceived) send();
    this.#sendAgain(this.#kept.all.filter(({ sentTo }) => sentTo === undefined));
    this.#stopWaiting();
  }

  detach(): void {
    this.#peer = undefined;
  }

  isAttachedTo(peer: Peer): boolean {
    return this.#peer === peer;
  }

  /** Resolves once the peer has all that was sent so far. It never does if there is none, or if it is lost first. */
  received(): Promise<void> {
    return this.#peer?.received() ?? new Promise(() => {});
  }

  /** Closes the peer, after all that was said before. */
  close(code: number, reason: string): void {
    const close = () => this.#storage.whenDurable(() => this.#peer?.close(code, reason));
    if (this.#last) this.#last.then(close);
    else close();
  }

  /** For a frame that is not made yet, and that `close` must wait for. */
  sendLast(frame: Promise<string>): void {
    this.#last = frame.then(
      (text) => this.#storage.whenDurable((failure) => failure ?? this.sendFrame(text)),
      logBug,
    );
  }

  /** The thread has ended, so nobody can come back for its replies. */
  stopKeeping(): void {
    this.#isKeeping = false;
    this.#kept.clear();
    this.#stopWaiting();
  }

  /** A promise while the peer is behind, or is away and could not be given much more when it is back. */
  catchingUp(): Promise<void> | undefined {
    if (!this.#missed) return this.#peer?.catchingUp();
    const { frames, length, back } = this.#missed;
    const isMuch = frames > MAX_KEPT_FRAMES / 4 || length > MAX_KEPT_LENGTH / 4 || this.#memory.isOver;
    return isMuch ? back.promise : undefined;
  }

  // Ways to send, from the least certain to the most.

  /** For a broadcast, whose sender has waited for durability. A client that is away misses it. */
  sendFrame(frame: string): void {
    this.#peer?.send(frame);
  }

  /** For a message that is not worth keeping for a client that is away. */
  send<Message extends { type: string } = ServerMessage>(message: Message): void {
    const frame = JSON.stringify(message);
    this.#whileHeld(
      frame.length,
      (callback) => this.#storage.whenDurable(callback),
      () => this.sendFrame(frame),
    );
  }

  /** A client that is away gets it when it is back, even if the server has not noticed yet that it is away. */
  notify(text: string): void {
    const message = { type: "notice", text } as const;
    this.#storage.whenDurable(() => {
      this.#sendOrKeep(undefined, message);
      if (!this.#peer || !this.#isKeeping) return;
      const frame: KeptFrame = { id: undefined, text: JSON.stringify(message), sentTo: undefined };
      this.#kept.add(frame);
      this.received().then(() => this.#kept.remove(frame));
    });
  }

  /**
   * Returns the function that sends the frames of one request or job, and keeps them for resending.
   * If its work may have been undone, its frames say that instead.
   */
  replier(whenDurable: WhenDurable): (reply: Result | Output) => void {
    return (reply) =>
      this.#whileHeld(lengthOf(reply), whenDurable, (failure) => {
        this.#sendOrKeep(reply.id, failure ? retract(reply, failure) : reply);
        if (reply.type === "result" || reply.status !== undefined) this.unanswered.shift();
      });
  }

  /** For a key, which must not be lost with a socket: each new peer gets it, until one is known to have it. */
  sendUntilReceived(message: ServerMessage): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    const send = () => {
      this.#peer?.send(JSON.stringify(message));
      this.#peer?.received().then(() => this.#unreceived.delete(send) && resolve());
    };
    if (this.#unreceived.add(send).size > MAX_UNRECEIVED) this.#unreceived.delete([...this.#unreceived][0]);
    send();
    return promise;
  }

  /** Answers a request that came before. If it still runs, this peer gets each of its frames once. */
  repeat(id: number): void {
    const frames = this.#kept.all.filter((frame) => frame.id === id);
    if (this.unanswered.includes(id)) {
      this.#sendAgain(frames.filter(({ sentTo }) => sentTo !== this.#peerNumber));
    } else if (frames.length > 0 && id > this.#kept.forgottenId) {
      this.#sendAgain(frames);
    } else {
      const message = `request ${id} is not run again, and its reply is no longer kept; ids must rise`;
      this.send({ type: "error", id, code: "ESTALE", message });
    }
  }

  /** Text that waits for a flush counts against the user's memory. */
  #whileHeld(length: number, whenDurable: WhenDurable, send: (failure: string | undefined) => void): void {
    this.#memory.force(bytesOfText(length));
    whenDurable((failure) => {
      this.#memory.giveBack(bytesOfText(length));
      send(failure);
    });
  }

  #sendAgain(frames: KeptFrame[]): void {
    if (!this.#peer) return;
    for (const frame of frames) {
      this.#peer.send(frame.text);
      frame.sentTo = this.#peerNumber;
    }
  }

  #sendOrKeep(id: number | undefined, message: ServerMessage): void {
    const text = JSON.stringify(message);
    const peer = this.#peer;
    peer?.send(text);
    if ((peer && id === undefined) || !this.#isKeeping) return;
    if (!peer) {
      this.#missed ??= { frames: 0, length: 0, back: Promise.withResolvers() };
      this.#missed.frames++;
      this.#missed.length += text.length;
    }
    this.#kept.add({ id, text, sentTo: peer && this.#peerNumber });
  }

  #stopWaiting(): void {
    this.#missed?.back.resolve();
    this.#missed = undefined;
  }
}

function lengthOf(reply: Result | Output): number {
  const text = reply.type === "output" ? (reply.stdout?.length ?? 0) + (reply.stderr?.length ?? 0) : 0;
  return text + (reply.data?.length ?? 0);
}

function retract(reply: Result | Output, message: string): Result | Output {
  if (reply.type === "result") {
    return { type: "result", id: reply.id, value: -1, error: { code: "EIO", message } };
  }
  const { type, id, part, status, action } = reply;
  return {
    type,
    id,
    part,
    action,
    stderr: `${message} (EIO)\n`,
    status: status === undefined ? undefined : 1,
  };
}
