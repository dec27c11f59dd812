// A pipe: bytes that have been written at one end, and not yet read at the other. It lives in memory alone.

import { concat } from "../base/bytes.ts";
import type { Holder } from "../fs/file_table.ts";
import type { Recorder } from "./recorder.ts";
import type { UnreadRow } from "./step.ts";
import type { Reservation } from "./terminal.ts";
import { type PipeCall, pipeName } from "./wait.ts";

/** As in Linux. */
export const PIPE_CAPACITY = 64 * 1024;

/** The bytes are kept in pieces, so that a step need hold only those that it changes. Short writes share one. */
const LONGEST_PIECE = 4096;
const LONGEST_SHARED_PIECE = 512;

const BYTES_PER_PIPE = 1500;
const BYTES_PER_PIECE = 300;

/** An entry of the file table, as far as a pipe cares. */
interface PipeEnd {
  readonly holders: ReadonlySet<Holder>;
}

export class Pipe {
  /** Its entries in the file table, for as long as they are open. */
  readonly ends: { read?: PipeEnd; write?: PipeEnd } = {};
  /** Oldest first. */
  readonly pieces: UnreadRow[] = [];
  /** How many bytes are unread. */
  size = 0;
  readonly #recorder: Recorder;
  readonly #memory: Reservation | undefined;

  /** Its `id` is that of its read end. With a `limit` it takes that many bytes, and no writer ever waits. */
  constructor(
    readonly id: number,
    readonly limit: number | undefined,
    { recorder, memory }: { recorder: Recorder; memory?: Reservation },
  ) {
    this.#recorder = recorder;
    this.#memory = memory;
    memory?.resize(BYTES_PER_PIPE);
  }

  get name(): string {
    return pipeName(this.id);
  }

  /** Whether that call must wait. `length` is how many bytes it wants to move. */
  blocks(call: PipeCall, length: number): boolean {
    if (length === 0 || !this.otherEnd(call)) return false;
    return call === "read" ? this.size === 0 : this.limit === undefined && this.size + length > PIPE_CAPACITY;
  }

  otherEnd(call: PipeCall): PipeEnd | undefined {
    return this.ends[call === "read" ? "write" : "read"];
  }

  /** Throws a SystemError, and takes nothing, if the budget of the pipe's maker has no room. */
  add(data: Uint8Array): void {
    this.#pay(this.size + data.length, this.pieces.length + Math.ceil(data.length / LONGEST_PIECE));
    for (let at = 0; at < data.length; at += LONGEST_PIECE) {
      const [last, bytes] = [this.pieces.at(-1), data.subarray(at, at + LONGEST_PIECE)];
      if (last && last.bytes.length + bytes.length <= LONGEST_SHARED_PIECE) {
        this.#change(this.pieces.length - 1, { ...last, bytes: concat([last.bytes, bytes]) });
      } else this.enter({ pipe: this.id, place: (last?.place ?? 0) + 1, bytes: concat([bytes]) });
    }
  }

  /** Adds a piece as it is given, such as one from another kernel. */
  enter(piece: UnreadRow): void {
    this.#change(this.pieces.length, piece);
  }

  take(most: number): Uint8Array {
    const taken = this.peek(most);
    for (let left = taken.length; left > 0;) {
      const [first] = this.pieces;
      this.#change(0, left < first.bytes.length ? { ...first, bytes: first.bytes.slice(left) } : undefined);
      left -= first.bytes.length;
    }
    this.#pay(this.size, this.pieces.length);
    return taken;
  }

  peek(most: number): Uint8Array {
    const bytes = new Uint8Array(Math.min(most, this.size));
    for (let [i, at] = [0, 0]; at < bytes.length; at += this.pieces[i++].bytes.length) {
      bytes.set(this.pieces[i].bytes.subarray(0, bytes.length - at), at);
    }
    return bytes;
  }

  /** The last descriptor of an end is gone. Nobody can read what is left once the read end is. */
  close(end: PipeCall): void {
    this.ends[end] = undefined;
    if (end === "read") this.take(this.size);
    if (!this.otherEnd(end)) this.#memory?.resize(0);
  }

  #change(index: number, after: UnreadRow | undefined): void {
    const [before] = this.pieces.splice(index, 1, ...after ? [after] : []);
    this.size += (after?.bytes.length ?? 0) - (before?.bytes.length ?? 0);
    this.#recorder.rowChanged({ table: "unread", before, after });
  }

  #pay(bytes: number, pieces: number): void {
    this.#memory?.resize(BYTES_PER_PIPE + bytes + pieces * BYTES_PER_PIECE);
  }
}
