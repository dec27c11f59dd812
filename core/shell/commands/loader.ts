// `l NAME`, as in the ThreadOS loader.

import { checkFormatCall } from "../../kernel/disk_calls.ts";
import { Kernel } from "../../kernel/kernel.ts";
import { Test5 } from "../../programs/test5.ts";
import { Test7 } from "../../programs/test7.ts";
import { type Command, command } from "../command.ts";
import { Status } from "../errors.ts";
import { choice, flag, idleYes } from "../params.ts";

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
    yes: idleYes,
  },
  async *run({ name, thisDisk }, invocation) {
    const { sys } = invocation;
    if (thisDisk) {
      checkFormatCall(sys, { files: 48 });
      invocation.shell.screen.remark("about to erase the room's disk; Ctrl-C stops it");
      sys.must(await sys.sleep(SECOND_THOUGHTS_MS));
      checkFormatCall(sys, { files: 48 });
      sys.kernel.events.erasing.emit(name.toLowerCase());
    }
    const kernel = thisDisk ? sys.kernel : Kernel.boot({ sharing: sys.kernel.sharing });
    const printed: Uint8Array[] = [];
    const program = kernel.spawn({
      name,
      role: "operator",
      terminal: { write: (_, bytes) => printed.push(bytes) },
    });
    program.snapshotSaved = true;
    // The program is on another kernel or has no parent, so it is up to us to end it with this command.
    const hasPassed = await sys.tcb.wait({ what: name }, PROGRAMS[name](program)).finally(() =>
      program.exit()
    );
    if (!hasPassed) invocation.status = Status.failed;
    yield* printed;
  },
});
