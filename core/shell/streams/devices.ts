// The streams that hold nothing themselves: the terminal, /dev/null, /dev/zero, and open descriptors.

import { SEEK_CUR } from "../../fs/file_system.ts";
import { STDERR, STDIN, STDOUT } from "../../kernel/terminal.ts";
import { PIECE } from "../limits.ts";
import type { Input, Output, Streams } from "./streams.ts";

function screen(fd: typeof STDOUT | typeof STDERR): Output {
  return {
    async write(bytes, user) {
      if (user.terminal.beforeCall) await user.terminal.beforeCall("write", [fd, bytes]);
      user.print(fd, bytes);
    },
  };
}

export const TERMINAL: Streams = {
  stdin: { read: async (most, { sys }) => sys.must(await sys.readBytes(STDIN, most)) },
  stdout: screen(STDOUT),
  stderr: screen(STDERR),
};

export const NOWHERE: Output = { write() {} };

/** The names that the shell understands although no file has them. What is written to them goes nowhere. */
export const DEVICES: ReadonlyMap<string, Input> = new Map([
  ["/dev/null", { read: () => new Uint8Array() }],
  ["/dev/zero", { read: (most: number) => new Uint8Array(Math.min(most, PIECE)) }],
]);

export const STDIN_DEVICE = "/dev/stdin";

/** For `<&FD` and `>&FD`. It makes the calls that the user could make, so the seek pointer moves. */
export function throughDescriptor(fd: number): Input & Output {
  return {
    read: async (most, { sys }) => sys.must(await sys.readBytes(fd, most)),
    unread: async (count, { sys }) => void sys.must(await sys.seek(fd, -count, SEEK_CUR)),
    write: async (bytes, { sys }) => void sys.must(await sys.write(fd, bytes)),
  };
}
