// One run of one command: where its input comes from, how it speaks to its user, and the memory that it holds.

import { concat } from "../disk/bytes.ts";
import { SystemError } from "../fs/errors.ts";
import { MAX_FILE_SIZE } from "../fs/inode.ts";
import { readFile, type SystemCalls } from "../kernel/syslib.ts";
import { STDIN } from "../kernel/terminal.ts";
import type { Action } from "../protocol.ts";
import { grouped } from "../text.ts";
import type { KernelView } from "../timeline/kernel_view.ts";
import type { ShellContext } from "./context.ts";
import { Status, UsageError } from "./errors.ts";
import { BYTES_PER_CHUNK } from "./limits.ts";
import type { RoomServices } from "./room.ts";
import type { Reservation } from "./terminal.ts";

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export class Invocation {
  readonly sys: SystemCalls;
  readonly view: KernelView;
  /** Set it to end without success, but without an error either, as `grep` does when nothing matches. */
  status: number = Status.ok;
  name = "shell";
  /** From a pipe or from `<`. */
  piped: Bytes | undefined;
  /** What is printed goes to the terminal, not to a pipe or a file. */
  toTerminal = false;
  readonly #reservations: Reservation[] = [];
  #latestFile: Reservation | undefined;
  #remark: string | undefined;

  constructor(readonly shell: ShellContext) {
    this.sys = shell.sys;
    this.view = shell.view;
  }

  /** The terminal's width, if that is where the output goes and it is known. */
  get columns(): number | undefined {
    return this.toTerminal ? this.shell.columns : undefined;
  }

  get room(): RoomServices {
    if (this.shell.room) return this.shell.room;
    throw new SystemError("EINVAL", "this needs a room, and here there is only a disk");
  }

  /** The named file, or else the pipe, or else the terminal. */
  async *input(name?: string): AsyncGenerator<Uint8Array> {
    if (name !== undefined) return yield await this.readFile(name);
    if (this.piped) return yield* this.piped;
    this.shell.terminal.remark("reading the terminal; Ctrl-D ends the input");
    for (let line; (line = this.sys.must(await this.sys.readBytes(STDIN, MAX_FILE_SIZE))).length > 0;) {
      yield line;
    }
  }

  /** A whole file. It counts against the user's memory until the command reads another. */
  async readFile(name: string): Promise<Uint8Array> {
    const bytes = await readFile(this.sys, name);
    (this.#latestFile ??= this.reserve()).resize(bytes.length);
    return bytes;
  }

  /** For what the command holds. It is given back when the pipeline ends. */
  reserve(): Reservation {
    const reservation = this.shell.terminal.reserve();
    this.#reservations.push(reservation);
    return reservation;
  }

  releaseMemory(): void {
    for (const reservation of this.#reservations) reservation.resize(0);
  }

  /** Prints on stderr, behind the command's name. */
  // deno-lint-ignore require-await
  async warn(text: string): Promise<void> {
    this.shell.print(2, `${this.name}: ${text}\n`);
  }

  /** Reports an error after which the command goes on. It will end as one that failed. */
  async complain(error: SystemError): Promise<void> {
    this.status = Status.failed;
    await this.warn(`${error.message} (${error.code})`);
  }

  /** Says something dimly, after all that the command prints. */
  remark(text: string): void {
    this.#remark = text;
  }

  finish(): void {
    if (this.#remark !== undefined) this.shell.terminal.remark(this.#remark);
  }

  act(action: Action): void {
    if (!this.shell.terminal.interactive) throw new UsageError("this needs a terminal, in the foreground");
    this.shell.terminal.act(action);
  }

  /** Throws unless the user agrees to `consequence`, such as "this erases 3 files". */
  async confirm(consequence: string): Promise<void> {
    if (!this.shell.terminal.interactive) {
      throw new UsageError(`${consequence}; add -y to go ahead`, Status.failed);
    }
    const answer = this.sys.must(await this.sys.cin(`${consequence}. Go ahead? [y/N] `));
    if (!/^\s*y(es)?\s*$/i.test(answer ?? "")) throw new UsageError("nothing was changed", Status.failed);
  }
}

/** All the bytes, if a file can hold them. It stops reading as soon as it cannot. */
export async function collect(bytes: Bytes, memory?: Reservation): Promise<Uint8Array> {
  const chunks = [];
  let size = 0;
  for await (const chunk of bytes) {
    size += chunk.length;
    if (size > MAX_FILE_SIZE) {
      throw new SystemError(
        "EFBIG",
        `that is too much for a file: the limit is ${grouped(MAX_FILE_SIZE)} bytes`,
      );
    }
    // A small chunk may be a part of a large buffer, which it would keep alive.
    if (chunk.length > 0) chunks.push(chunk.slice());
    memory?.resize(size + chunks.length * BYTES_PER_CHUNK);
  }
  return concat(chunks);
}
