// Earlier commands. Each terminal recalls those stored when it opened, and its own; all add to one store.

import type { SafeStorage } from "../ui/storage.ts";

const KEY = "threados.history";
const MOST_LINES = 500;

/** A longer line is recalled but not stored, so that a few pastes cannot fill the storage. */
const LONGEST_STORED = 2_000;

export class History {
  #storage: SafeStorage;
  #lines: string[];

  constructor(storage: SafeStorage) {
    this.#storage = storage;
    this.#lines = this.#load();
  }

  /** Oldest first. `add` leaves an array that was handed out as it is. */
  get lines(): readonly string[] {
    return this.#lines;
  }

  add(line: string): void {
    this.#lines = append(this.#lines, line);
    // Read again, since another pane or tab may have added lines.
    if (line.length <= LONGEST_STORED) this.#storage.set(KEY, JSON.stringify(append(this.#load(), line)));
  }

  #load(): string[] {
    try {
      return JSON.parse(this.#storage.get(KEY) ?? "[]").filter((line: unknown) => typeof line === "string");
    } catch {
      return [];
    }
  }
}

function append(lines: string[], line: string): string[] {
  return line === lines.at(-1) ? lines : [...lines, line].slice(-MOST_LINES);
}
