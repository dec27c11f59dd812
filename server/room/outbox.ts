// What a thread says to its client. Nothing leaves before what it reports is durable, and the latest
// replies are kept, so that a client that was cut off can have them again.

import type { Output, Result, ServerMessage } from "../../core/protocol.ts";
import type { DiskStore } from "../storage/disk_store.ts";
import type { Peer } from "./peer.ts";

const MAX_KEPT_FRAMES = 1024;
const MAX_KEPT_SIZE = 1024 * 1024;
const MAX_UNRECEIVED = 32;

interface Kept {
  id: number | undefined;
  frame: string;
  /** The number of the peer that it was last sent to. */
  sentTo: number | undefined;
}

export class Outbox {
  peer: Peer | undefined;
  /** The requests that were accepted, and whose last frame has not left yet. */
  readonly unanswered: Set<number> = new Set();
  readonly #store: DiskStore;
  readonly #kept: Kept[] = [];
  readonly #unreceived = new Set<() => void>();
  #keptSize = 0;
  #peerNumber = 0;
  /** What has been said since the peer left. */
  #missed: { frames: number; size: number; back: PromiseWithResolvers<void> } | undefined;
  /** The latest request of which a frame is no longer kept. */
  #forgottenId = 0;

  constructor(store: DiskStore) {
    this.#store = store;
  }

  /** For a message that is not worth keeping for a client that is away. */
  tell(message: ServerMessage): void {
    this.#store.whenSettled(() => this.peer?.send(JSON.stringify(message)));
  }

  /** For one that is. */
  tellSurely(message: ServerMessage): void {
    this.#store.whenSettled(() => this.#deliver(undefined, message));
  }

  /** For a key, which must not be lost with a socket: each new peer gets it, until one is known to have it. */
  tellUntilReceived(message: ServerMessage): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    const send = () => {
      this.peer?.send(JSON.stringify(message));
      this.peer?.received().then(() => this.#unreceived.delete(send) && resolve());
    };
    if (this.#unreceived.add(send).size > MAX_UNRECEIVED) this.#unreceived.delete([...this.#unreceived][0]);
    send();
    return promise;
  }

  notify(text: string): void {
    this.tellSurely({ type: "notice", text });
  }

  /**
   * Returns the function that sends the frames of one request or job.
   * If its work may have been undone, its frames say that instead.
   */
  replier(whyUndone: () => string | undefined): (reply: Result | Output) => void {
    return (reply) =>
      this.#store.whenSettled(() => {
        const reason = whyUndone();
        this.#deliver(reply.id, reason ? retract(reply, reason) : reply);
        if (reply.type === "result" || reply.status !== undefined) this.unanswered.delete(reply.id!);
      });
  }

  /** Takes a new peer, and sends it what was said while there was none. */
  attach(peer: Peer): void {
    this.peer = peer;
    this.#peerNumber++;
    for (const send of this.#unreceived) send();
    for (const kept of this.#kept) if (kept.sentTo === undefined) this.#sendKept(kept);
    this.stopWaiting();
  }

  /** A promise while the peer is behind, or is away and could not be given much more when it is back. */
  catchingUp(): Promise<void> | undefined {
    if (!this.#missed) return this.peer?.catchingUp();
    const { frames, size, back } = this.#missed;
    return frames > MAX_KEPT_FRAMES / 4 || size > MAX_KEPT_SIZE / 4 ? back.promise : undefined;
  }

  stopWaiting(): void {
    this.#missed?.back.resolve();
    this.#missed = undefined;
  }

  /** Answers a request that came before. If it still runs, this peer gets each of its frames once. */
  repeat(id: number): void {
    const frames = this.#kept.filter((kept) => kept.id === id);
    if (this.unanswered.has(id)) {
      for (const kept of frames) if (kept.sentTo !== this.#peerNumber) this.#sendKept(kept);
    } else if (frames.length > 0 && id > this.#forgottenId) {
      for (const kept of frames) this.#sendKept(kept);
    } else {
      const message = `request ${id} is not run again, and its reply is no longer kept; ids must rise`;
      this.tell({ type: "error", id, code: "ESTALE", message });
    }
  }

  #sendKept(kept: Kept): void {
    if (!this.peer) return;
    this.peer.send(kept.frame);
    kept.sentTo = this.#peerNumber;
  }

  #deliver(id: number | undefined, message: ServerMessage): void {
    const frame = JSON.stringify(message);
    const { peer } = this;
    peer?.send(frame);
    if (peer && id === undefined) return;
    if (!peer) {
      this.#missed ??= { frames: 0, size: 0, back: Promise.withResolvers() };
      this.#missed.frames++;
      this.#missed.size += frame.length;
    }
    this.#kept.push({ id, frame, sentTo: peer && this.#peerNumber });
    this.#keptSize += frame.length;
    while (this.#kept.length > MAX_KEPT_FRAMES || this.#keptSize > MAX_KEPT_SIZE) {
      const oldest = this.#kept.shift()!;
      this.#keptSize -= oldest.frame.length;
      this.#forgottenId = oldest.id ?? this.#forgottenId;
    }
  }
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
