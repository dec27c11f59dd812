// One run of one command: where its input comes from, and how it speaks to its user.

import { concat } from "../disk/bytes.ts";
import { SystemError } from "../fs/errors.ts";
import { MAX_FILE_SIZE } from "../fs/inode.ts";
import { readFile, type SysLib } from "../kernel/syslib.ts";
import { STDIN } from "../kernel/tcb.ts";
import type { Action } from "../protocol.ts";
import { grouped } from "../text.ts";
import { Status, UsageError } from "./errors.ts";
import type { Host } from "./host.ts";
import type { Shell } from "./shell.ts";

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export class Invocation {
  readonly sys: SysLib;
  /** Set it to end without success, but without an error either, as `grep` does when nothing matches. */
  status: number = Status.ok;
  /** From a pipe or from `<`. */
  piped: Bytes | undefined;
  /** What is printed goes to the terminal, not to a pipe or a file. */
  toTerminal = true;
  #remark: string | undefined;

  constructor(readonly shell: Shell) {
    this.sys = shell.sys;
  }

  /** The terminal's width, if that is where the output goes and it is known. */
  get columns(): number | undefined {
    return this.toTerminal ? this.shell.columns : undefined;
  }

  get host(): Host {
    if (this.shell.host) return this.shell.host;
    throw new SystemError("EINVAL", "this needs a room, and here there is only a disk");
  }

  /** The named file, or else the pipe, or else the terminal. */
  async *input(name?: string): AsyncGenerator<Uint8Array> {
    if (name !== undefined) return yield await readFile(this.sys, name);
    if (this.piped) return yield* this.piped;
    this.shell.screen.remark("reading the terminal; Ctrl-D ends the input");
    for (let line; (line = this.sys.must(await this.sys.readBytes(STDIN, MAX_FILE_SIZE))).length > 0;) {
      yield line;
    }
  }

  /** Says something dimly, after all that the command prints. */
  remark(text: string): void {
    this.#remark = text;
  }

  finish(): void {
    if (this.#remark !== undefined) this.shell.screen.remark(this.#remark);
  }

  act(action: Action): void {
    if (!this.shell.screen.interactive) throw new UsageError("this needs a terminal, in the foreground");
    this.shell.screen.act(action);
  }

  /** Throws unless the user agrees to `consequence`, such as "this erases 3 files". */
  async confirm(consequence: string): Promise<void> {
    if (!this.shell.screen.interactive) {
      throw new UsageError(`${consequence}; add -y to go ahead`, Status.failed);
    }
    const answer = this.sys.must(await this.sys.cin(`${consequence}. Go ahead? [y/N] `));
    if (!/^\s*y(es)?\s*$/i.test(answer ?? "")) throw new UsageError("nothing was changed", Status.failed);
  }
}

/** All the bytes, if a file can hold them. It stops reading as soon as it cannot. */
export async function collect(bytes: Bytes): Promise<Uint8Array> {
  const chunks = [];
  let size = 0;
  for await (const chunk of bytes) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_FILE_SIZE) {
      throw new SystemError(
        "EFBIG",
        `that is too much for a file: the limit is ${grouped(MAX_FILE_SIZE)} bytes`,
      );
    }
  }
  return concat(chunks);
}
