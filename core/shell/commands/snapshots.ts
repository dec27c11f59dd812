// Saving the disk, and going back to it.

import { quote, table } from "../../text.ts";
import { type Command, command } from "../command.ts";
import type { Snapshots } from "../host.ts";
import type { Invocation } from "../invocation.ts";
import { word, yes } from "../params.ts";

function snapshots({ sys, host }: Invocation): Snapshots {
  sys.kernel.requireOperator(sys.tcb, "use snapshots");
  return host.snapshots;
}

export const SNAPSHOT_COMMANDS: Command[] = [
  command({
    name: "snapshot save",
    summary: "keep a copy of the disk, until you delete it",
    params: { name: word("NAME") },
    run: ({ name }, invocation) => snapshots(invocation).save(name, invocation.sys.kernel.image.slice()),
  }),
  command({
    name: "snapshot list",
    summary: "list the snapshots, oldest first",
    details: "An automatic one is saved before whatever replaces the disk.",
    params: {},
    async run(_, invocation) {
      const rows = (await snapshots(invocation).list()).map(({ name, automatic, savedAt, size }) => {
        return [name, automatic ? "automatic" : "named", savedAt.toISOString().replace(/\.\d+/, ""), size];
      });
      return table([["NAME", "KIND", "SAVED", "BYTES"], ...rows]);
    },
  }),
  command({
    name: "snapshot restore",
    summary: "close everyone's files, and go back to a snapshot",
    params: { name: word("NAME"), yes },
    async run({ name, yes }, invocation) {
      const { sys } = invocation;
      const image = await snapshots(invocation).read(name);
      if (!yes) {
        await invocation.confirm(`this closes everyone's files and replaces the disk with ${quote(name)}`);
      }
      sys.must(sys.load(image, { reason: "restore", detail: `restored the snapshot ${quote(name)}` }));
      invocation.remark("the disk as it was is now the last in snapshot list");
    },
  }),
  command({
    name: "snapshot delete",
    summary: "delete a snapshot",
    params: { name: word("NAME") },
    run: ({ name }, invocation) => snapshots(invocation).delete(name),
  }),
];
