// What the file holds now, while others write to it. A look takes no thread and leaves no step in the history.

import { effect, type Signal, signal } from "@preact/signals";
import type { ProtocolClient } from "../../core/protocol/client.ts";
import { asText } from "../../core/text/mod.ts";
import { requestBytes } from "../connection/requests.ts";
import type { Version } from "./remote_file.ts";

/** Between two looks, so that a file that is written in a loop is not fetched in one. */
const PAUSE_MS = 1000;

/** Someone who waits for a look is not kept for longer. */
const PATIENCE_MS = 3000;

interface Watched {
  file(): string;
  terminal(): ProtocolClient;
  /** Ends the watch. */
  signal: AbortSignal;
}

export class FileWatch {
  /** Null if there is no such file, and undefined if it is binary or could not be read. */
  readonly text: Signal<string | null | undefined> = signal();
  readonly #watched: Watched;
  /** The latest that a read or a save has told. A look that began before it is out of date. */
  #learned: Version | undefined;
  #isDue = false;
  #isLooking = false;

  constructor(watched: Watched) {
    this.#watched = watched;
    // A thread hears of no change while it is away, nor of those that its own commands make.
    const stopWatching = effect(() => {
      const { state, busy } = watched.terminal();
      const stops = [state, busy].map((each) => each.subscribe(() => queueMicrotask(() => this.lookSoon())));
      return () => stops.forEach((stop) => stop());
    });
    watched.signal.addEventListener("abort", stopWatching);
  }

  learn(version: Version): void {
    this.#learned = version;
    this.text.value = textOf(version);
  }

  /** False if the server does not answer soon. */
  look(): Promise<boolean> {
    return Promise.race([this.#peek().then(() => true, () => false), after(PATIENCE_MS).then(() => false)]);
  }

  /** The file may have changed. The looks go on for as long as the terminal runs a command. */
  async lookSoon(): Promise<void> {
    const { terminal, signal } = this.#watched;
    this.#isDue = true;
    if (this.#isLooking) return;
    this.#isLooking = true;
    while (!signal.aborted && (this.#isDue || terminal().busy.peek())) {
      this.#isDue = false;
      await this.#peek().catch(() => {}); // there is another look when the connection is back
      await after(PAUSE_MS);
    }
    this.#isLooking = false;
  }

  async #peek(): Promise<void> {
    const [file, learned] = [this.#watched.file(), this.#learned];
    const bytes = await requestBytes(this.#watched.terminal(), file);
    if (learned === this.#learned) this.text.value = bytes ? asText(bytes) : null;
  }
}

/** In the form of `FileWatch.text`. */
export function textOf({ tag, text }: Version): string | null | undefined {
  return tag === null ? null : text;
}

function after(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
