// Feeds the sessions that show the inspector: a snapshot, then updates. With none, it costs nothing.

import { Inspector } from "../inspect/inspector.ts";
import type { Inspection } from "../inspect/views.ts";
import type { History } from "../timeline/history.ts";
import type { Broadcaster, Delivery } from "./broadcaster.ts";
import type { Session } from "./session.ts";
import type { RoomStorage } from "./storage.ts";

export class InspectorFeed {
  readonly #storage: RoomStorage;
  readonly #history: History;
  readonly #sendSoon: () => void;
  readonly #watchers = new Map<Session, { needsSnapshot: boolean }>();
  #inspector: Inspector | undefined;
  /** The threads that end at one moment share it. */
  #lastLook: Promise<(session: Session) => string> | undefined;

  constructor(broadcaster: Broadcaster, { storage, history }: { storage: RoomStorage; history: History }) {
    this.#storage = storage;
    this.#history = history;
    this.#sendSoon = broadcaster.feed(() => this.#gather(), { leastMs: 50, mostMs: 1000, factor: 6 });
  }

  add(session: Session): void {
    this.#inspector ??= new Inspector(this.#storage.kernel, this.#history);
    this.#watchers.set(session, { needsSnapshot: true });
    this.#sendSoon();
  }

  remove(session: Session): void {
    if (!this.#watchers.delete(session) || this.#watchers.size > 0) return;
    this.#inspector!.close();
    this.#inspector = undefined;
  }

  /** The session's thread has ended. Its picture must not be left with the thread and its files in it. */
  showEnd(session: Session): void {
    if (!this.#watchers.has(session)) return;
    const inspector = this.#inspector!;
    // Once the inspector too has heard of this step.
    this.#lastLook ??= Promise.resolve().then(() => {
      this.#lastLook = undefined;
      return this.#snapshotOf(inspector);
    });
    session.outbox.sendLast(
      this.#lastLook.then((frameFor) => frameFor(session)).finally(() => this.remove(session)),
    );
  }

  /** Everyone gets a new snapshot, without the calls that the history no longer has. */
  startAfresh(): void {
    const sessions = [...this.#watchers.keys()];
    for (const session of sessions) this.remove(session);
    for (const session of sessions) this.add(session);
  }

  /** Call this after each step. */
  update(): void {
    if (this.#inspector) this.#sendSoon();
  }

  async #gather(): Promise<Delivery | undefined> {
    if (!this.#inspector) return undefined;
    const watchers = new Map(this.#watchers);
    const newcomers = new Set([...watchers.values()].filter(({ needsSnapshot }) => needsSnapshot));
    const update = frameOf(this.#inspector.update());
    const snapshotFor = newcomers.size > 0 ? this.#snapshotOf(this.#inspector) : undefined;
    await new Promise((resolve) => this.#storage.whenDurable(resolve));

    return (session) => {
      const watcher = watchers.get(session);
      if (!watcher || this.#watchers.get(session) !== watcher) return;
      // One who is behind skips updates, and starts afresh when it has caught up.
      watcher.needsSnapshot = session.outbox.catchingUp() !== undefined;
      if (watcher.needsSnapshot) this.#sendSoon();
      else session.outbox.sendFrame(newcomers.has(watcher) ? snapshotFor!(session) : update);
    };
  }

  /** Each gets only the calls that they may look back at. The rest is the same for all, and is made once. */
  #snapshotOf(inspector: Inspector): (session: Session) => string {
    const { calls, history, ...present } = inspector.snapshot();
    const start = frameOf(present).slice(0, -1);
    const texts = calls.map((call) => JSON.stringify(call));
    return ({ arrival }) => {
      const sight = this.#history.sightFrom(arrival);
      const seen = texts.filter((_, i) => sight.hasStep(calls[i].step!));
      const view = { ...history!, first: Math.max(history!.first, sight.start + 1) };
      return `${start},"calls":[${seen.join(",")}],"history":${JSON.stringify(view)}}`;
    };
  }
}

function frameOf(inspection: Partial<Inspection>): string {
  return JSON.stringify({ type: "inspection", ...inspection });
}
