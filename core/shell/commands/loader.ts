// `l NAME`, as in the ThreadOS loader.

import { BLOCK_SIZE, DEFAULT_BLOCKS } from "../../disk/block_device.ts";
import { Kernel } from "../../kernel/kernel.ts";
import type { Terminal } from "../../kernel/terminal.ts";
import { Test5 } from "../../programs/test5.ts";
import { Test7 } from "../../programs/test7.ts";
import { type Command, command } from "../command.ts";
import { Status } from "../errors.ts";
import { choice, flag, ignoredYes } from "../params.ts";

const PROGRAMS = { Test5, Test7 };

/** A test erases the disk in its first instant, so without a pause no Ctrl-C could come in time. */
const SECOND_THOUGHTS_MS = 500;

export const loader: Command = command({
  name: "l",
  summary: "run one of the course's test programs",
  details: "They format, so they get a scratch disk. Test5 starts Test6 as its child.",
  params: {
    name: choice(["Test5", "Test7"]),
    thisDisk: flag("--this-disk", "for the operator: erase and use the room's disk, after saving a snapshot"),
    yes: ignoredYes,
  },
  async *run({ name, thisDisk }, invocation) {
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
  },
});
