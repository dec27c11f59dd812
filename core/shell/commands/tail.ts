// The end of a file, and with -f whatever is added to it.

import { concat } from "../../disk/bytes.ts";
import { SEEK_SET } from "../../fs/file_system.ts";
import { MAX_FILE_SIZE } from "../../fs/inode.ts";
import { STDERR } from "../../kernel/tcb.ts";
import { quote } from "../../text.ts";
import { type Command, command } from "../command.ts";
import { UsageError } from "../errors.ts";
import type { Bytes, Invocation } from "../invocation.ts";
import { NEWLINE, requireBufferRoom } from "../lines.ts";
import { count, file, flag, many, option } from "../params.ts";
import { DEFAULT_LINES, heading, sources } from "./filters.ts";

/** Cuts bytes down to the end that was asked for. */
type Trim = (bytes: Uint8Array) => Uint8Array;

export const tail: Command = command({
  name: "tail",
  summary: "print the last lines",
  params: {
    follow: flag("-f", "go on printing what is added, until Ctrl-C; the file is not held open"),
    lineCount: option("-n", { ...count("LINES"), help: `this many, not ${DEFAULT_LINES}` }),
    byteCount: option("-c", { ...count("BYTES"), help: "bytes in place of lines" }),
    names: many(file(), 0),
  },
  async *run({ follow, lineCount = DEFAULT_LINES, byteCount, names }, invocation) {
    const trim: Trim = (bytes) =>
      bytes.subarray(
        byteCount === undefined ? startOfLast(lineCount, bytes) : Math.max(0, bytes.length - byteCount),
      );
    if (follow && names.length !== 1) throw new UsageError("-f follows one file");
    if (follow) return yield* followFile(invocation, { name: names[0], trim });
    for (const [index, name] of sources(names).entries()) {
      yield heading(names, index);
      yield await endOf(invocation.input(name), trim);
    }
  },
});

function startOfLast(lines: number, bytes: Uint8Array): number {
  let start = bytes.length;
  for (; lines > 0 && start > 0; lines--) start = start < 2 ? 0 : bytes.lastIndexOf(NEWLINE, start - 2) + 1;
  return start;
}

async function endOf(input: Bytes, trim: Trim): Promise<Uint8Array> {
  let held: Uint8Array[] = [];
  let unseen = 0;
  const cutDown = () => {
    held = [trim(concat(held))];
    unseen = 0;
    requireBufferRoom(held[0].length);
    return held[0];
  };
  for await (const chunk of input) {
    held.push(chunk);
    if ((unseen += chunk.length) > MAX_FILE_SIZE) cutDown();
  }
  return cutDown();
}

async function* followFile(
  { sys, shell }: Invocation,
  { name, trim }: { name: string; trim: Trim },
): AsyncGenerator<Uint8Array> {
  let position = 0;
  let changed = Promise.withResolvers<void>();
  let startedOver = false;
  const stopListening = sys.kernel.events.changed.listen(({ kind, file }) => {
    if (file !== name && kind !== "format") return;
    startedOver ||= kind !== "write";
    changed.resolve();
  });
  const readOn = async () => {
    const fd = sys.must(await sys.open(name, "r"));
    sys.seek(fd, position, SEEK_SET);
    const bytes = sys.must(await sys.readBytes(fd, MAX_FILE_SIZE));
    sys.close(fd);
    position += bytes.length;
    return bytes;
  };

  try {
    yield trim(await readOn());
    while (true) {
      await sys.tcb.wait({ what: `tail -f ${name}` }, changed.promise);
      changed = Promise.withResolvers();
      const exists = sys.kernel.fs.find(name) !== undefined;
      if (startedOver) {
        shell.print(
          STDERR,
          `tail: ${quote(name)} ${exists ? "starts over" : "is gone; waiting for it to return"}\n`,
        );
        [position, startedOver] = [0, false];
      }
      if (exists) yield await readOn();
    }
  } finally {
    stopListening();
  }
}
