// What one session's shell may see and do of its room.

import type { ShellRoom } from "../shell/room.ts";
import type { History } from "../timeline/history.ts";
import type { InspectorFeed } from "./inspector_feed.ts";
import type { Session } from "./session.ts";
import type { RoomServer } from "./site.ts";

interface RoomParts {
  readonly isAlone: boolean;
  readonly history: History;
  readonly inspectors: InspectorFeed;
  readonly server: RoomServer | undefined;
}

export class RoomOfShell implements ShellRoom {
  readonly #room: RoomParts;
  readonly #session: Session;

  constructor(room: RoomParts, session: Session) {
    this.#room = room;
    this.#session = session;
  }

  get isAlone(): boolean {
    return this.#room.isAlone;
  }

  get history(): ShellRoom["history"] {
    const { history } = this.#room;
    const sight = () => history.sightFrom(this.#session.arrival);
    return {
      get last() {
        return history.last;
      },
      stepsAfter: (number) => history.stepsAfter(number, sight()),
      stateAfter: (number) => history.stateAfter(number, sight()),
    };
  }

  checkKey(): Promise<void> | undefined {
    return this.#room.server?.checkServerKey(this.#session);
  }

  clearHistory(): void {
    this.#room.history.clear();
    this.#room.inspectors.startAfresh();
  }
}
