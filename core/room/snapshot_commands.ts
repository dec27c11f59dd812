// Saving the disk, and going back to it.

import { inTurns } from "../base/work.ts";
import { examining } from "../fsck/mod.ts";
import { type Command, command } from "../shell/command.ts";
import type { Invocation } from "../shell/invocation.ts";
import { Pattern } from "../shell/language/patterns.ts";
import { many, word, yes } from "../shell/params.ts";
import { plural, quote, some, table } from "../text/mod.ts";
import { paragraph } from "../text/wrap.ts";
import { PARTICIPANT } from "./room.ts";
import type { SnapshotInfo, Snapshots } from "./snapshots.ts";

function snapshots(invocation: Invocation): Snapshots {
  invocation.view.requireOperator("use snapshots");
  return invocation.service(PARTICIPANT).room.storage.snapshots;
}

function isPattern(name: string): boolean {
  return name.includes("*");
}

function matching(text: string, names: string[]): string[] {
  const pattern = new Pattern([{ text, quoted: false }], { onlyStars: true });
  return names.filter((name) => pattern.matches(name));
}

/** A table, or two lines for each where that is too wide. */
function listed(snapshots: SnapshotInfo[], columns = Infinity): string {
  const rows = snapshots.map(({ name, automatic, savedAt, size, holds }) =>
    [
      name,
      automatic ? "automatic" : "named",
      savedAt.toISOString().replace(/\.\d+/, ""),
      size,
      holds,
    ] as const
  );
  const wide = table([["NAME", "KIND", "SAVED", "BYTES", "HOLDS"], ...rows]);
  if (rows.length === 0 || wide.split("\n").every((line) => line.length <= columns)) return wide;
  return rows.map(([name, , saved, , holds]) =>
    `${name}  ${saved}\n${paragraph(holds, { columns, lead: "  " })}`
  ).join("");
}

export const SNAPSHOT_COMMANDS: Command[] = [
  command({
    name: "snapshot save",
    summary: "keep a copy of the disk, until you delete it",
    params: { name: word("NAME") },
    run({ name }, invocation) {
      const folder = snapshots(invocation);
      invocation.reserve().resize(invocation.view.imageSize);
      return folder.save(name, invocation.view.copyOfImage());
    },
  }),
  command({
    name: "snapshot list",
    summary: "list the snapshots, oldest first",
    details: "An automatic one is saved before whatever replaces the disk. " +
      "It goes by itself only if it is empty or the same as a newer one.",
    params: {},
    async run(_, invocation) {
      return listed(await snapshots(invocation).list(), invocation.columns);
    },
  }),
  command({
    name: "snapshot restore",
    summary: "close everyone's files, and go back to a snapshot",
    params: { name: word("NAME"), yes },
    async run({ name, yes }, invocation) {
      const { sys } = invocation;
      const image = await snapshots(invocation).read(name);
      invocation.reserve().resize(2 * image.length); // it and its mended copy
      if (!yes) {
        await invocation.confirm(`this closes everyone's files and replaces the disk with ${quote(name)}`);
      }
      const examination = await inTurns(examining(image), () => invocation.shell.pace());
      sys.must(
        await sys.load(image, {
          examination,
          reason: "restore",
          detail: `restored the snapshot ${quote(name)}`,
        }),
      );
      invocation.remark("the disk as it was is now the last in snapshot list");
    },
  }),
  command({
    name: "snapshot delete",
    summary: "delete a snapshot",
    details: "A NAME such as 'auto-*-load' stands for all that match, and then it asks first.",
    params: { names: many(word("NAME")), yes },
    async run({ names, yes }, invocation) {
      // A list reads each image, so only a pattern asks for one.
      const all = names.some(isPattern) ? (await snapshots(invocation).list()).map(({ name }) => name) : [];
      const doomed = new Set(names.flatMap((name) => {
        const found = isPattern(name) ? matching(name, all) : [];
        return found.length > 0 ? found : name;
      }));
      if (!yes && [...doomed].some((name) => !names.includes(name))) {
        await invocation.confirm(
          `this deletes ${plural(doomed.size, "snapshot")} for good: ${some([...doomed])}`,
        );
      }
      for (const name of doomed) {
        await invocation.shell.pace();
        await snapshots(invocation).delete(name);
      }
    },
  }),
];
