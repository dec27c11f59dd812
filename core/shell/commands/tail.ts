// The end of a file, and with -f whatever is added to it.

import { concat } from "../../disk/bytes.ts";
import { SEEK_SET } from "../../fs/file_system.ts";
import { MAX_FILE_SIZE } from "../../fs/inode.ts";
import { STDERR } from "../../kernel/terminal.ts";
import { quote } from "../../text.ts";
import { type Command, command } from "../command.ts";
import { UsageError } from "../errors.ts";
import type { Bytes, Invocation } from "../invocation.ts";
import { BYTES_PER_CHUNK } from "../limits.ts";
import { NEWLINE, requireBufferRoom } from "../lines.ts";
import { count, file, flag, many, option } from "../params.ts";
import type { Reservation } from "../terminal.ts";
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
    const memory = invocation.reserve();
    for (const [index, name] of sources(names).entries()) {
      yield heading(names, index);
      yield await endOf(invocation.input(name), { trim, memory });
    }
  },
});

function startOfLast(lines: number, bytes: Uint8Array): number {
  let start = bytes.length;
  for (; lines > 0 && start > 0; lines--) start = start < 2 ? 0 : bytes.lastIndexOf(NEWLINE, start - 2) + 1;
  return start;
}

async function endOf(
  input: Bytes,
  { trim, memory }: { trim: Trim; memory: Reservation },
): Promise<Uint8Array> {
  let held: Uint8Array[] = [];
  let kept = 0;
  let unseen = 0;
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

async function* followFile(
  { sys, view, shell }: Invocation,
  { name, trim }: { name: string; trim: Trim },
): AsyncGenerator<Uint8Array> {
  let position = 0;
  let changed = Promise.withResolvers<void>();
  let startedOver = false;
  const stopListening = view.steps.listen(({ files }) => {
    for (const { kind, file } of files) {
      if (file !== name && kind !== "format") continue;
      startedOver ||= kind !== "write";
      changed.resolve();
    }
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
      await sys.waitFor(`tail -f ${name}`, changed.promise);
      changed = Promise.withResolvers();
      const exists = view.hasFile(name);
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
