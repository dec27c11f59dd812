// Earlier commands. Each terminal recalls those stored when it opened, and its own; all add to one store.

import * as z from "zod/mini";
import type { SafeStorage } from "../ui/storage.ts";

const KEY = "threados.history";
const MOST_LINES = 500;

/** A longer line is recalled but not stored, so that a few pastes cannot fill the storage. */
const LONGEST_STORED = 2_000;

export class LineHistory {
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
    return this.#storage.read(KEY, z.array(z.unknown()))?.filter((line) => typeof line === "string") ?? [];
  }
}

function append(lines: string[], line: string): string[] {
  return line === lines.at(-1) ? lines : [...lines, line].slice(-MOST_LINES);
}
