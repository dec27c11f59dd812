// Tells everyone else of each change, once it is durable. The first goes out at once; under load they
// go in batches, in which a thread's writes to one file are merged into the latest.

import type { Change } from "../protocol/frames.ts";
import type { Broadcaster, Delivery } from "./broadcaster.ts";
import { type AuthoredChange, MissedChanges } from "./missed_changes.ts";
import type { Session } from "./session.ts";
import type { RoomStorage } from "./storage.ts";

export class ChangeFeed {
  readonly #storage: RoomStorage;
  readonly #sendSoon: () => void;
  readonly #missed = new MissedChanges();
  /** Oldest first. A write that a later one has replaced leaves a gap. */
  #batch: (AuthoredChange | undefined)[] = [];
  /** Where in the batch each thread's latest write to each file is. */
  #writes = new Map<number, Map<string, number>>();

  constructor(broadcaster: Broadcaster, storage: RoomStorage) {
    this.#storage = storage;
    this.#sendSoon = broadcaster.feed(() => this.#gather(), { leastMs: 10, mostMs: 100, factor: 50 });
  }

  /**
   * `author` is the thread that need not be told. Returns false if the change only takes the place of one that has
   * not been sent yet.
   */
  add(change: Change, author: number): boolean {
    const isNews = this.#placeOfEarlier(change) === undefined;
    this.#storage.whenDurable((failure) => failure ?? this.#enter(change, author));
    return isNews;
  }

  /** One who comes back is told what it has missed. */
  greet(session: Session): void {
    this.#missed.greet(session);
  }

  #placeOfEarlier({ kind, tid, file }: Change): number | undefined {
    return kind === "write" ? this.#writes.get(tid)?.get(file) : undefined;
  }

  #enter(change: Change, author: number): void {
    const { kind, tid, file } = change;
    const earlier = this.#placeOfEarlier(change);
    if (earlier !== undefined) this.#batch[earlier] = undefined;
    if (kind === "write" && !this.#writes.has(tid)) this.#writes.set(tid, new Map());
    if (kind === "write") this.#writes.get(tid)!.set(file, this.#batch.length);
    // A later write to the old name is one to another file.
    if (change.rename) { for (const writes of this.#writes.values()) writes.delete(file); }
    this.#batch.push({ change, author });
    this.#sendSoon();
  }

  #gather(): Delivery {
    const changes = this.#batch.filter((change) => change !== undefined);
    this.#batch = [];
    this.#writes = new Map();
    const authors = new Set(changes.map(({ author }) => author));
    const texts = changes.map(({ change }) => JSON.stringify(change));
    const frameOf = (texts: string[]) =>
      texts.length > 0 && `{"type":"changes","changes":[${texts.join(",")}]}`;
    const whole = frameOf(texts);
    const last = this.#missed.add(changes);
    return (session) => {
      const { tcb: { tid }, outbox } = session;
      const frame = authors.has(tid) ? frameOf(texts.filter((_, i) => changes[i].author !== tid)) : whole;
      if (frame) outbox.sendFrame(frame);
      this.#missed.noteSent(session, last);
    };
  }
}
