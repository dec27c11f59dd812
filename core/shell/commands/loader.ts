// `l NAME`, as in the ThreadOS loader.

import { checkFormatCall } from "../../kernel/disk_calls.ts";
import { Kernel } from "../../kernel/kernel.ts";
import { Test5 } from "../../programs/test5.ts";
import { Test7 } from "../../programs/test7.ts";
import { type Command, command } from "../command.ts";
import { Status } from "../errors.ts";
import { choice, flag, idleYes } from "../params.ts";

const PROGRAMS = { Test5, Test7 };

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
    if (!await PROGRAMS[name](program).finally(() => program.exit())) invocation.status = Status.failed;
    yield* printed;
  },
});
