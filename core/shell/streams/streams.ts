// Where a command's input comes from and where its output goes. The kernel keeps descriptors 0 to 2 for the
// terminal, so it is the shell that redirects them.

import type { SystemCalls } from "../../kernel/syslib.ts";
import type { STDERR, STDOUT } from "../../kernel/terminal.ts";
import type { Holders } from "../holders.ts";
import type { CallScheduler } from "../terminal.ts";

/** The thread that reads or writes. A stream may be shared by several. */
export interface StreamUser {
  readonly sys: SystemCalls;
  readonly scheduler: CallScheduler | undefined;
  /** Prints on its terminal. */
  print(fd: typeof STDOUT | typeof STDERR, chunk: string | Uint8Array): void;
}

export interface Input {
  /** Some bytes, but at most `most`. It gives none only at the end. */
  read(most: number, user: StreamUser): Uint8Array | Promise<Uint8Array>;
  /** Leaves the last `count` bytes that were read for the next reader, if this is a file. */
  unread?(count: number, user: StreamUser): void | Promise<void>;
  /** It comes from a command that failed with an error. */
  readonly hasFailed?: boolean;
  readonly holders?: Holders;
}

export interface OutputStream {
  /** Throws OutputClosed if it takes no more. */
  write(bytes: Uint8Array, user: StreamUser): void | Promise<void>;
  /** The message that is written next is about an error with this code. */
  expectError?(code: string): void;
  readonly holders?: Holders;
}

export interface Streams {
  stdin: Input;
  stdout: OutputStream;
  stderr: OutputStream;
}

/** Threads that print into one pipe or buffer race each other, although that takes no system call. */
export function writeTo(output: OutputStream, bytes: Uint8Array, user: StreamUser): void | Promise<void> {
  const turn = output.holders?.isShared
    ? user.scheduler?.beforeCall({ call: "print", data: bytes })
    : undefined;
  // `takeTurn` throws if the thread has been killed meanwhile.
  return turn
    ? turn.then(() => user.sys.takeTurn()).then(() => output.write(bytes, user))
    : output.write(bytes, user);
}

/** Like SIGPIPE, it silently ends all that was writing to this output. */
export class OutputClosed {
  constructor(readonly output: OutputStream) {}
}
