// Which parts of the picture some steps have changed.

import { BLOCK_SIZE } from "../../core/disk/block_device.ts";
import type { BlockWrite } from "../../core/disk/transaction.ts";
import { INODE_SIZE } from "../../core/fs/inode.ts";
import { channelOf } from "../../core/inspect/inspector.ts";
import type { FileView } from "../../core/inspect/views.ts";
import type { Step, TableChange } from "../../core/kernel/step.ts";
import type { Marks, Model } from "../inspector/model.ts";
import { keyOf } from "../inspector/open_files/scene.ts";

/** `model` is that of the moment after the steps. */
export function marksOf(steps: Step[], model: Model): Omit<Marks, "steps"> {
  const parts = new Set(steps.flatMap(({ tables }) => tables).flatMap((change) => partsOf(change, model)));
  const names = new Set(steps.flatMap(({ files }) => files.map(({ file }) => file)));
  const writes = steps.flatMap(({ writes }) => writes);
  for (const file of model.files.peek().values()) {
    const isChanged = file.isDeleted ? writes.some((write) => alters(write, file)) : names.has(file.name);
    if (isChanged) parts.add(keyOf.file(file.inode));
  }
  return { parts, written: writes.map(({ block }) => block), read: steps.flatMap(({ read }) => read) };
}

function partsOf(change: TableChange, model: Model): string[] {
  switch (change.table) {
    case "threads":
      return change.after ? [keyOf.thread(change.after.tid)] : [];
    case "descriptors": {
      const { tid, fd } = change.before ?? change.after!;
      const thread = model.threads.peek().get(tid);
      const drawn = thread?.descriptors.find((each) => each.fd === fd);
      // Those whose counts changed. The terminal has none.
      const entries = [change.before?.entry ?? 0, change.after?.entry ?? 0].filter((id) => id > 0);
      return [
        // A descriptor that is gone, or that leads to the terminal, has no line of its own to mark.
        drawn || thread?.closed?.includes(fd) ? keyOf.descriptor(tid, fd) : keyOf.thread(tid),
        ...[...entries, ...drawn ? [drawn.entry] : []].map(keyOf.entry),
      ];
    }
    case "entries": {
      const { id, inode } = change.before ?? change.after!;
      return change.before && change.after ? [keyOf.entry(id)] : [keyOf.entry(id), keyOf.file(inode)];
    }
    default: {
      const channel = channelOf(change);
      return channel ? [keyOf.channel(channel)] : [];
    }
  }
}

/** No step names a deleted file, so only the writes tell that its inode or its data changed. */
function alters({ block, offset, before, after }: BlockWrite, { inode, blocks }: FileView): boolean {
  const start = BLOCK_SIZE + inode * INODE_SIZE - (block * BLOCK_SIZE + offset);
  return blocks.includes(block) ||
    after.some((byte, i) => i >= start && i < start + INODE_SIZE && byte !== before[i]);
}
