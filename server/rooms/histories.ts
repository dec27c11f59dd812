// The histories of all rooms. They share one limit, and each outlives the time for which its room is loaded.

import CRC32 from "crc-32";
import type { Kernel } from "../../core/kernel/kernel.ts";
import { History } from "../../core/timeline/history.ts";

export class Histories {
  size = 0;
  readonly #limit: number;
  /** `leftAt` tells the state in which a room was unloaded. */
  readonly #byRoom = new Map<string, { history: History; leftAt?: string }>();

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** A room goes on with its history, unless its disk or its rules have been changed without us. */
  resume(room: string, kernel: Kernel): History {
    const kept = this.#byRoom.get(room);
    if (kept?.leftAt === fingerprintOf(kernel)) {
      kept.history.follow(kernel);
      return kept.history;
    }
    this.forget(room);
    const history = new History(kernel);
    history.resized.listen((bytes) => this.#count(bytes));
    this.#byRoom.set(room, { history });
    return history;
  }

  /** Call it when the room's threads have ended. */
  pause(room: string, kernel: Kernel): void {
    const kept = this.#byRoom.get(room)!;
    kept.history.pause();
    kept.leftAt = fingerprintOf(kernel);
  }

  forget(room: string): void {
    this.#byRoom.get(room)?.history.clear();
    this.#byRoom.delete(room);
  }

  /** The largest history makes room, so a busy room cannot take the past of a quiet one. */
  #count(bytes: number): void {
    this.size += bytes;
    while (bytes > 0 && this.size > this.#limit) {
      this.#byRoom.values().map(({ history }) => history).reduce((a, b) => a.size >= b.size ? a : b).shrink();
    }
  }
}

function fingerprintOf({ image, rules }: Kernel): string {
  return JSON.stringify([image.length, CRC32.buf(image), rules]);
}
