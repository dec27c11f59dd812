// Feeds the sessions that show the inspector: a snapshot, then updates. With none, it costs nothing.

import type { History } from "../../core/timeline/history.ts";
import { Inspector } from "../../core/timeline/inspector.ts";
import type { Machine } from "../storage/machine.ts";
import type { Broadcaster, Delivery } from "./broadcaster.ts";
import type { Session } from "./session.ts";

export class InspectorFeed {
  readonly #machine: Machine;
  readonly #history: History;
  readonly #sendSoon: () => void;
  readonly #watchers = new Map<Session, { needsSnapshot: boolean }>();
  #inspector: Inspector | undefined;

  constructor(broadcaster: Broadcaster, { machine, history }: { machine: Machine; history: History }) {
    this.#machine = machine;
    this.#history = history;
    this.#sendSoon = broadcaster.feed(() => this.#gather(), { leastMs: 50, mostMs: 1000, factor: 6 });
  }

  add(session: Session): void {
    this.#inspector ??= new Inspector(this.#machine.kernel, this.#history);
    this.#watchers.set(session, { needsSnapshot: true });
    this.#sendSoon();
  }

  remove(session: Session): void {
    if (!this.#watchers.delete(session) || this.#watchers.size > 0) return;
    this.#inspector!.close();
    this.#inspector = undefined;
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
    const update = JSON.stringify({ type: "inspection", ...this.#inspector.update() });
    const snapshot = newcomers.size > 0
      ? JSON.stringify({ type: "inspection", ...this.#inspector.snapshot() })
      : "";
    await new Promise((resolve) => this.#machine.store.whenDurable(resolve));

    return (session) => {
      const watcher = watchers.get(session);
      if (!watcher || this.#watchers.get(session) !== watcher) return;
      // One who is behind skips updates, and starts afresh when it has caught up.
      watcher.needsSnapshot = session.outbox.catchingUp() !== undefined;
      if (watcher.needsSnapshot) this.#sendSoon();
      else session.outbox.sendFrame(newcomers.has(watcher) ? snapshot : update);
    };
  }
}
