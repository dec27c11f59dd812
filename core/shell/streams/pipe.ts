// A pipe between two stages of a pipeline. Between threads it buffers a little. Within one thread it does not:
// the writer runs only while the reader waits, so just one of them is at work, and always in the same order.

import { Signal } from "../../base/signal.ts";
import { Holders } from "../holders.ts";
import { BYTES_PER_CHUNK } from "../limits.ts";
import type { Reservation } from "../terminal.ts";
import { type Input, OutputClosed, type OutputStream, type StreamUser } from "./streams.ts";

const BUFFER_BETWEEN_THREADS = 64 * 1024;

export class Pipe {
  readonly input: Input & { holders: Holders; hasFailed: boolean } = {
    read: (most, user) => this.#read(most, user),
    holders: new Holders(() => this.#close("reader")),
    hasFailed: false,
  };
  readonly output: OutputStream & { holders: Holders } = {
    write: (bytes, user) => this.#write(bytes, user),
    holders: new Holders(() => this.#close("writer")),
  };
  readonly #memory: Reservation;
  readonly #capacity: number;
  readonly #chunks: Uint8Array[] = [];
  readonly #closed = new Set<"reader" | "writer">();
  readonly #changed = new Signal();
  #size = 0;
  /** The reader holds on to a chunk while it works through it. */
  #sizeBeingRead = 0;
  #isAwaited = false;

  constructor(memory: Reservation, { betweenThreads }: { betweenThreads: boolean }) {
    this.#memory = memory;
    this.#capacity = betweenThreads ? BUFFER_BETWEEN_THREADS : 0;
  }

  /** Waits until more bytes are wanted, or none ever will be. */
  async demand(user: StreamUser): Promise<void> {
    while (this.#size >= this.#capacity && !this.#isAwaited && !this.#closed.has("reader")) {
      await this.#nextChange(user);
    }
  }

  async #write(bytes: Uint8Array, user: StreamUser): Promise<void> {
    if (bytes.length > 0 && !this.#closed.has("reader")) {
      this.#memory.resize(this.#size + sizeOf(bytes) + this.#sizeBeingRead);
      this.#size += sizeOf(bytes);
      this.#chunks.push(new Uint8Array(bytes)); // a few bytes of a file would keep all of it alive
      this.#isAwaited = false;
      this.#changed.emit();
      await this.demand(user);
    }
    if (this.#closed.has("reader")) throw new OutputClosed(this.output);
  }

  async #read(most: number, user: StreamUser): Promise<Uint8Array> {
    while (this.#chunks.length === 0) {
      if (this.#closed.has("writer")) return new Uint8Array();
      if (!this.#isAwaited) this.#changed.emit();
      this.#isAwaited = true;
      await this.#nextChange(user);
    }
    const chunk = this.#chunks[0];
    this.#sizeBeingRead = chunk.length;
    if (chunk.length > most) this.#chunks[0] = chunk.subarray(most);
    else this.#chunks.shift();
    this.#size -= chunk.length > most ? most : sizeOf(chunk);
    return chunk.subarray(0, most);
  }

  #close(end: "reader" | "writer"): void {
    this.#closed.add(end);
    if (end === "reader") {
      this.#chunks.length = 0;
      this.#memory.resize(0);
    }
    this.#changed.emit();
  }

  #nextChange({ sys }: StreamUser): Promise<void> {
    return this.#capacity > 0 ? sys.waitFor({ kind: "pipe" }, this.#changed) : this.#changed.next();
  }
}

function sizeOf(chunk: Uint8Array): number {
  return chunk.length + BYTES_PER_CHUNK;
}
