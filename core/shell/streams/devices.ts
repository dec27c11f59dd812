// The streams that hold nothing themselves: the terminal, /dev/null, /dev/zero, and open descriptors.

import { SEEK_CUR } from "../../fs/file_system.ts";
import { MAX_FILE_SIZE } from "../../fs/inode.ts";
import { STDERR, STDIN, STDOUT } from "../../kernel/terminal.ts";
import { utf8 } from "../../text/mod.ts";
import { PIECE } from "../limits.ts";
import { type Input, type OutputStream, type Streams, type StreamUser, writeTo } from "./streams.ts";

function screen(fd: typeof STDOUT | typeof STDERR): OutputStream {
  return {
    async write(bytes, user) {
      const { sys, scheduler } = user;
      if (!scheduler) return user.print(fd, bytes);
      for (let at = 0; at < bytes.length; at += MAX_FILE_SIZE) {
        sys.must(await sys.write(fd, bytes.subarray(at, at + MAX_FILE_SIZE)));
      }
    },
  };
}

export const TERMINAL: Streams = {
  stdin: { read: async (most, { sys }) => sys.must(await sys.readBytes(STDIN, most)) },
  stdout: screen(STDOUT),
  stderr: screen(STDERR),
};

/** Prints what a system call has returned. Whoever orders the calls is given it, since it is no call of its own. */
export function printResult(output: OutputStream, text: string, user: StreamUser): void | Promise<void> {
  const { scheduler } = user;
  return scheduler && output === TERMINAL.stdout
    ? scheduler.noteResult(text)
    : writeTo(output, utf8(text), user);
}

export const NOWHERE: OutputStream = { write() {} };

/** The names that the shell understands although no file has them. What is written to them goes nowhere. */
export const DEVICES: ReadonlyMap<string, Input> = new Map([
  ["/dev/null", { read: () => new Uint8Array() }],
  ["/dev/zero", { read: (most: number) => new Uint8Array(Math.min(most, PIECE)) }],
]);

export const STDIN_DEVICE = "/dev/stdin";

/** For `<&FD` and `>&FD`. It makes the calls that the user could make, so the seek pointer moves. */
export function throughDescriptor(fd: number): Input & OutputStream {
  return {
    read: async (most, { sys }) => sys.must(await sys.readBytes(fd, most)),
    unread: async (count, { sys }) => void sys.must(await sys.seek(fd, -count, SEEK_CUR)),
    write: async (bytes, { sys }) => void sys.must(await sys.write(fd, bytes)),
  };
}
