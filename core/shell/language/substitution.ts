// `$(…)`. It runs in this thread, so descriptors that it opens stay open. Its variables are its own.

import { concat } from "../../base/bytes.ts";
import { STDOUT } from "../../kernel/terminal.ts";
import type { Capture, Chunk, Frame } from "../context.ts";
import { overLimit } from "../errors.ts";
import { keeperOf, readFrom, writeTo } from "../io.ts";
import { BYTES_PER_CHUNK, MAX_TEXT } from "../limits.ts";
import { NEWLINE } from "../lines.ts";
import { bytesOf, textOf } from "../raw_text.ts";
import type { Reservation } from "../terminal.ts";
import { exitStatusFor } from "./failures.ts";
import { Redirections } from "./redirections.ts";
import type { List } from "./syntax.ts";

export async function substitute(body: List, outer: Frame): Promise<{ text: string; status: number }> {
  const { shell } = outer;
  const scope = outer.scope.copy(shell.budget.reserve());
  const redirections = new Redirections(outer, { isOfCapture: true });
  const capture = new PipedCapture(outer, redirections);
  try {
    const { setAside } = redirections;
    const frame = { ...outer, scope, setAside, capture, isCaptured: true, isTested: false };
    const status = await shell.execute(body, frame).catch(exitStatusFor).finally(() => redirections.undo());
    const printed = await capture.rest();
    const bytes = printed.includes(0) ? printed.filter((byte) => byte !== 0) : printed;
    return { text: textOf(bytes.subarray(0, bytes.findLastIndex((byte) => byte !== NEWLINE) + 1)), status };
  } finally {
    scope.close();
    await capture.close();
  }
}

/**
 * A system call hands its result over, so that `saved=$(dup 1)` copies the real descriptor 1.
 * Any other command gets a pipe there.
 */
class PipedCapture implements Capture {
  readonly #memory: Reservation;
  readonly #chunks: Uint8Array[] = [];
  #size = 0;
  /** The descriptors of the pipe that are open. */
  #ends: number[] = [];

  constructor(readonly outer: Frame, readonly redirections: Redirections) {
    this.#memory = outer.shell.budget.reserve();
  }

  get hasPipe(): boolean {
    return this.#ends.length > 0;
  }

  get #isInPlace(): boolean {
    return this.redirections.setAside.saved.has(STDOUT);
  }

  get isOutput(): boolean {
    const { view, redirected } = this.outer.shell;
    return !this.#isInPlace || redirected[STDOUT].id === view.slot(this.#ends[1]).id;
  }

  async giveBackOutput(frame: Frame): Promise<void> {
    const isBehindOthers = this.#isInPlace && keeperOf(STDOUT, frame) !== this.redirections.setAside;
    if (!this.isOutput || isBehindOthers) return;
    await this.redirections.putBack(STDOUT);
    await this.outer.capture?.giveBackOutput(this.outer);
  }

  async takeOverOutput(): Promise<void> {
    if (this.#isInPlace) return;
    const { sys } = this.outer.shell;
    // This thread reads only at the end, so the pipe must take all of it.
    if (!this.hasPipe) {
      this.#ends = sys.must(await sys.forShell({ call: "pipe", setsAside: true, limit: MAX_TEXT }));
    }
    const change = async () => sys.must(await sys.forShell({ call: "dup2", fd: this.#ends[1], to: STDOUT }));
    await this.redirections.install(STDOUT, change);
  }

  print(chunk: Chunk, frame: Frame): void | Promise<void> {
    return this.hasPipe ? writeTo(frame, this.#ends[1], chunk) : this.#keep(bytesOf(chunk));
  }

  /** All the bytes, once the jobs that may still print here have ended. */
  async rest(): Promise<Uint8Array> {
    if (this.hasPipe) {
      await this.outer.shell.sys.forShell({ call: "close", fd: this.#ends.pop()! });
      for (let bytes; (bytes = await readFrom(this.outer.shell, this.#ends[0], Infinity)).length > 0;) {
        this.#keep(bytes);
      }
    }
    return this.#chunks.length === 1 ? this.#chunks[0] : concat(this.#chunks);
  }

  async close(): Promise<void> {
    this.#memory.resize(0);
    for (const fd of this.#ends) await this.outer.shell.sys.forShell({ call: "close", fd });
  }

  #keep(bytes: Uint8Array): void {
    if ((this.#size += bytes.length) > MAX_TEXT) throw overLimit("$(…) takes too much", MAX_TEXT, "bytes");
    this.#memory.resize(this.#size + this.#chunks.push(bytes) * BYTES_PER_CHUNK);
  }
}
