// The start of a file, its end, and with `tail -f` whatever is added to it.

import { concat } from "../../base/bytes.ts";
import { SEEK_CUR, SEEK_SET } from "../../fs/file_system.ts";
import { MAX_FILE_SIZE } from "../../fs/inode.ts";
import { renameIn } from "../../kernel/step.ts";
import { STDIN, STDOUT } from "../../kernel/terminal.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { quote } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import { BrokenPipe, UsageError } from "../errors.ts";
import type { Invocation } from "../invocation.ts";
import { BYTES_PER_CHUNK } from "../limits.ts";
import { type Bytes, NEWLINE, requireBufferRoom } from "../lines.ts";
import { count, flag, many, option, type Param, size, source } from "../params.ts";
import { sources } from "../sources.ts";
import type { Reservation } from "../terminal.ts";

const DEFAULT_LINES = 10;

/** Cuts bytes down to the end that was asked for. */
type Trim = (bytes: Uint8Array) => Uint8Array;

/** `5` is the last five, and `+5` is all from the fifth on. */
function extent(amount: Param<number>): Param<{ amount: number; isFromStart: boolean }> {
  return {
    ...amount,
    parse([text]) {
      const isFromStart = plainWord(text).startsWith("+");
      return { amount: amount.parse([isFromStart ? text.slice(1) : text]), isFromStart };
    },
  };
}

export const head: Command = command({
  name: "head",
  summary: "print the first lines",
  params: {
    lineCount: option("-n", { ...count("LINES"), help: `this many, not ${DEFAULT_LINES}` }),
    byteCount: option("-c", { ...size("BYTES"), help: "bytes in place of lines" }),
    names: many(source(), 0),
  },
  async *run({ lineCount = DEFAULT_LINES, byteCount, names }, invocation) {
    invocation.wanted = byteCount ?? Infinity;
    for await (const { name, heading, bytes } of sources(names, invocation)) {
      yield heading;
      let left = byteCount ?? lineCount;
      for await (const chunk of bytes) {
        let end = byteCount === undefined ? 0 : Math.min(left, chunk.length);
        left -= end;
        for (; left > 0 && end < chunk.length; end++) if (chunk[end] === NEWLINE) left--;
        // The next command that reads the same file goes on behind the last line.
        if (name === undefined && end < chunk.length && invocation.view.descriptor(STDIN)) {
          await invocation.sys.seek(STDIN, end - chunk.length, SEEK_CUR);
        }
        yield chunk.subarray(0, end);
        if (left === 0) break;
      }
    }
  },
});

export const tail: Command = command({
  name: "tail",
  summary: "print the last lines",
  params: {
    follow: flag("-f", "go on printing what is added, until Ctrl-C; the file is not held open"),
    lineCount: option("-n", {
      ...extent(count("LINES")),
      help: `this many, not ${DEFAULT_LINES}; +2 is all from line 2 on`,
    }),
    byteCount: option("-c", { ...extent(size("BYTES")), help: "bytes in place of lines" }),
    names: many(source(), 0),
  },
  async *run({ follow, lineCount, byteCount, names }, invocation) {
    const { amount, isFromStart } = byteCount ?? lineCount ?? { amount: DEFAULT_LINES, isFromStart: false };
    const trimEnd: Trim = (bytes) =>
      bytes.subarray(byteCount ? Math.max(0, bytes.length - amount) : startOfLast(amount, bytes));
    const newSkipper = () => skipper(Math.max(0, amount - 1), { inBytes: byteCount !== undefined });
    if (follow && names.length !== 1) throw new UsageError("-f follows one file");
    if (follow) return yield* followFile(names[0], isFromStart ? newSkipper() : trimEnd, invocation);
    const memory = invocation.reserve();
    for await (const { heading, bytes } of sources(names, invocation)) {
      yield heading;
      if (isFromStart) {
        const skip = newSkipper();
        for await (const chunk of bytes) yield skip(chunk);
      } else yield await endOf(bytes, trimEnd, memory);
    }
  },
});

/** Drops the first lines or bytes of a stream whose chunks it is given in turn. */
function skipper(left: number, { inBytes }: { inBytes: boolean }): Trim {
  return (chunk) => {
    let start = 0;
    for (; left > 0 && start < chunk.length; start++) if (inBytes || chunk[start] === NEWLINE) left--;
    return chunk.subarray(start);
  };
}

function startOfLast(lines: number, bytes: Uint8Array): number {
  let start = bytes.length;
  for (; lines > 0 && start > 0; lines--) start = start < 2 ? 0 : bytes.lastIndexOf(NEWLINE, start - 2) + 1;
  return start;
}

async function endOf(input: Bytes, trim: Trim, memory: Reservation): Promise<Uint8Array> {
  let held: Uint8Array[] = [];
  let [kept, unseen] = [0, 0];
  const cutDown = () => {
    held = [trim(concat(held))];
    [kept, unseen] = [held[0].length, 0];
    requireBufferRoom(kept);
    return held[0];
  };
  for await (const chunk of input) {
    held.push(chunk);
    unseen += chunk.length + BYTES_PER_CHUNK;
    if (unseen > MAX_FILE_SIZE) cutDown();
    memory.resize(kept + unseen);
  }
  return cutDown();
}

async function* followFile(name: string, trim: Trim, invocation: Invocation): AsyncGenerator<Uint8Array> {
  const { sys, view } = invocation;
  let position = 0;
  let changed = Promise.withResolvers<void>();
  let startedOver = false;
  const stopListening = view.steps.listen((step) => {
    if (step.tables.some(({ table }) => table === "channels") && view.slot(STDOUT).isBroken) {
      changed.resolve();
    }
    const rename = renameIn(step);
    // As on Unix, it follows the file and not its name.
    if (rename?.from === name) return void (name = rename.to);
    for (const { kind, file } of step.files) {
      if (file !== name && kind !== "format") continue;
      startedOver ||= kind !== "write";
      changed.resolve();
    }
  });
  const readOn = async () => {
    const fd = sys.must(await sys.open(name, "r"));
    try {
      await sys.seek(fd, position, SEEK_SET);
      const bytes = sys.must(await sys.readBytes(fd, MAX_FILE_SIZE));
      position += bytes.length;
      return bytes;
    } finally {
      await sys.close(fd);
    }
  };

  try {
    yield trim(await readOn());
    while (true) {
      // As GNU's does, it ends with its reader, and not only at its next write.
      if (view.slot(STDOUT).isBroken) throw new BrokenPipe();
      await sys.waitFor({ kind: "tail", file: name }, changed.promise);
      changed = Promise.withResolvers();
      const exists = await sys.stat(name) !== -1;
      if (startedOver) {
        [position, startedOver] = [0, false];
        const fate = exists ? "starts over" : "is gone; waiting for it to return";
        await invocation.warn(`${quote(name)} ${fate}`);
      }
      if (exists) yield await readOn();
    }
  } finally {
    stopListening();
  }
}
