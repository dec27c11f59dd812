// Runs the course's test programs, for `l Test5` and `l Test7`.

import { BLOCK_SIZE, DEFAULT_BLOCKS } from "../../disk/block_device.ts";
import { Kernel } from "../../kernel/kernel.ts";
import type { Terminal } from "../../kernel/terminal.ts";
import { Test5 } from "../../programs/test5.ts";
import { Test7 } from "../../programs/test7.ts";
import { Status } from "../errors.ts";
import type { Invocation } from "../invocation.ts";

const PROGRAMS = { Test5, Test7 };

export const COURSE_TESTS = [
  { name: "Test5", summary: "the course's test of the eight calls" },
  { name: "Test7", summary: "the course's test of inherited descriptors" },
] as const;

/** A test erases the disk in its first instant, so without a pause no Ctrl-C could come in time. */
const SECOND_THOUGHTS_MS = 500;

export async function* runCourseTest(
  { name, thisDisk }: { name: keyof typeof PROGRAMS; thisDisk: boolean },
  invocation: Invocation,
): AsyncGenerator<Uint8Array> {
  const { sys, view } = invocation;
  if (thisDisk) {
    view.requireFormattable({ files: 48 });
    invocation.shell.terminal.remark("about to erase the room's disk; Ctrl-C stops it");
    sys.must(await sys.sleep(SECOND_THOUGHTS_MS));
    view.requireFormattable({ files: 48 });
  } else invocation.reserve().resize(DEFAULT_BLOCKS * BLOCK_SIZE);
  const printed: Uint8Array[] = [];
  const terminal: Terminal = {
    write: (_, bytes) => printed.push(bytes),
    pace: () => invocation.shell.terminal.pace(),
  };
  const program = thisDisk
    ? sys.spawnAfterSnapshot(name.toLowerCase(), { name, terminal })
    : Kernel.boot({ sharing: view.sharing }).spawn({ name, terminal });
  // The program is on another kernel or has no parent, so it is up to us to end it with this command.
  const hasPassed = await sys.waitFor(name, PROGRAMS[name](program)).finally(() => program.exit());
  if (!hasPassed) invocation.status = Status.failed;
  yield* printed;
}
