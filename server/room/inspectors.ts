// Feeds the sessions that show the inspector: a snapshot, then updates. With none, it costs nothing.

import { Inspector } from "../../core/kernel/inspector.ts";
import { Throttle } from "../throttle.ts";
import { fanOut } from "../turn.ts";
import type { Room } from "./room.ts";
import type { Session } from "./session.ts";

export class Inspectors {
  readonly #room: Room;
  readonly #throttle = new Throttle(() => this.#send(), { leastMs: 50, mostMs: 1000, factor: 6 });
  readonly #watchers = new Map<Session, { needsSnapshot: boolean }>();
  #inspector: Inspector | undefined;

  constructor(room: Room) {
    this.#room = room;
    room.kernel.events.stirred.listen(() => this.#inspector && this.#throttle.ask());
  }

  add(session: Session): void {
    this.#inspector ??= new Inspector(this.#room.kernel);
    this.#watchers.set(session, { needsSnapshot: true });
    this.#throttle.ask();
  }

  remove(session: Session): void {
    if (!this.#watchers.delete(session) || this.#watchers.size > 0) return;
    this.#inspector!.close();
    this.#inspector = undefined;
  }

  stop(): void {
    this.#throttle.stop();
  }

  async #send(): Promise<void> {
    if (!this.#inspector) return;
    const watchers = [...this.#watchers];
    const newcomers = new Set(
      watchers.filter(([, watcher]) => watcher.needsSnapshot).map(([session]) => session),
    );
    const update = JSON.stringify({ type: "inspection", ...this.#inspector.update() });
    const snapshot = newcomers.size > 0
      ? JSON.stringify({ type: "inspection", ...this.#inspector.snapshot() })
      : "";
    await this.#room.store.settled();

    await fanOut(watchers, ([session, watcher]) => {
      const { peer } = session.outbox;
      if (!peer || this.#watchers.get(session) !== watcher) return;
      // One who is behind skips updates, and starts afresh when it has caught up.
      watcher.needsSnapshot = peer.catchingUp() !== undefined;
      if (watcher.needsSnapshot) this.#throttle.ask();
      else peer.send(newcomers.has(session) ? snapshot : update);
    });
  }
}
