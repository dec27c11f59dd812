// The streams that keep their bytes in memory: those of `< f` and `<<`, of `> f`, and of `$(…)`.

import { resized } from "../../base/bytes.ts";
import { Signal } from "../../base/signal.ts";
import { SystemError, withoutTrace } from "../../fs/errors.ts";
import { MAX_FILE_SIZE } from "../../fs/inode.ts";
import { grouped } from "../../text/mod.ts";
import { LimitError } from "../errors.ts";
import { Holders } from "../holders.ts";
import { MAX_TEXT } from "../limits.ts";
import type { Reservation } from "../terminal.ts";
import { type Input, OutputClosed, type OutputStream, type StreamUser } from "./streams.ts";

/** Bytes that are gathered piece by piece. */
class GrowingBytes {
  size = 0;
  readonly #memory: Reservation | undefined;
  #buffer = new Uint8Array();

  constructor(memory?: Reservation) {
    this.#memory = memory;
  }

  get bytes(): Uint8Array {
    return this.#buffer.subarray(0, this.size);
  }

  add(bytes: Uint8Array): void {
    if (this.size + bytes.length > this.#buffer.length) {
      const room = Math.max(this.size + bytes.length, 2 * this.size);
      this.#memory?.resize(room);
      this.#buffer = resized(this.#buffer, room);
    }
    this.#buffer.set(bytes, this.size);
    this.size += bytes.length;
  }

  /** As `add`, for what is to go into a file. */
  addForFile(bytes: Uint8Array): void {
    if (this.size + bytes.length <= MAX_FILE_SIZE) return this.add(bytes);
    throw new SystemError(
      "EFBIG",
      `that is too much for a file: the limit is ${grouped(MAX_FILE_SIZE)} bytes`,
    );
  }

  clear(): void {
    this.#buffer = new Uint8Array();
    this.size = 0;
    this.#memory?.resize(0);
  }
}

/** All the bytes, if a file can hold them. It stops reading as soon as it cannot. */
export async function collect(chunks: AsyncIterable<Uint8Array>, memory?: Reservation): Promise<Uint8Array> {
  const gathered = new GrowingBytes(memory);
  for await (const chunk of chunks) gathered.addForFile(chunk);
  return gathered.bytes;
}

export class FixedInput implements Input {
  readonly holders: Holders;
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array, memory: Reservation) {
    memory.resize(bytes.length);
    this.holders = new Holders(() => memory.resize(0));
    this.#bytes = bytes;
  }

  read(most: number): Uint8Array {
    const bytes = this.#bytes.subarray(this.#at, this.#at + most);
    this.#at += bytes.length;
    return bytes;
  }

  unread(count: number): void {
    this.#at -= count;
  }
}

/** `> f` and `>> f` are all or nothing: the bytes are gathered, and one call then puts them in the file. */
export class FileOutput implements OutputStream {
  readonly holders: Holders = new Holders(() => this.#gathered.clear());
  readonly name: string;
  readonly #append: boolean;
  readonly #gathered: GrowingBytes;
  #state: "gathering" | "saved" | "dropped" = "gathering";
  #overflow: SystemError | undefined;

  constructor({ name, append }: { name: string; append: boolean }, memory: Reservation) {
    this.name = name;
    this.#append = append;
    this.#gathered = new GrowingBytes(memory);
  }

  async write(bytes: Uint8Array, { sys }: StreamUser): Promise<void> {
    // Only a job that has outlived its command writes this late.
    if (this.#state === "saved") {
      return void sys.must(await sys.put(this.name, bytes, { append: true }));
    }
    if (this.#state === "dropped" || this.#overflow) throw new OutputClosed(this);
    try {
      this.#gathered.addForFile(bytes);
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      this.#overflow = withoutTrace(error);
      throw new OutputClosed(this);
    }
  }

  async save({ sys }: StreamUser): Promise<void> {
    if (this.#overflow) throw this.#overflow;
    for (let append = this.#append, done = 0; this.#state === "gathering"; append = true) {
      const { bytes } = this.#gathered;
      sys.must(await sys.put(this.name, bytes.subarray(done), { append }));
      done = bytes.length;
      if (done === this.#gathered.size) this.#state = "saved";
    }
  }

  /** Whatever has not been saved never will be. */
  close(): void {
    if (this.#state === "gathering") this.#state = "dropped";
    this.#gathered.clear();
  }
}

/** What the commands of `$(…)` print. */
export class Capture implements OutputStream {
  readonly holders: Holders = new Holders(() => this.#allWritten.emit());
  readonly #gathered: GrowingBytes;
  readonly #release = this.holders.hold();
  readonly #allWritten = new Signal();
  #isClosed = false;

  constructor(memory: Reservation) {
    this.#gathered = new GrowingBytes(memory);
  }

  write(bytes: Uint8Array): void {
    if (this.#isClosed) throw new OutputClosed(this);
    if (this.#gathered.size + bytes.length > MAX_TEXT) {
      throw new LimitError(`$(…) takes too much; the limit is ${grouped(MAX_TEXT)} bytes`);
    }
    this.#gathered.add(bytes);
  }

  /** All the bytes, once the jobs that may still print here have ended. */
  async bytes({ sys }: StreamUser): Promise<Uint8Array> {
    let isComplete = false;
    this.#allWritten.listen(() => isComplete = true);
    this.#release();
    if (!isComplete) await sys.waitFor({ kind: "substitution" }, this.#allWritten);
    return this.#gathered.bytes;
  }

  close(): void {
    this.#isClosed = true;
    this.#gathered.clear();
  }
}
