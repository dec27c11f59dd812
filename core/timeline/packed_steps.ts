// Steps as bytes. What comes with every read and write goes field by field, without names, since that takes a
// fraction of the time. The rest is packed as it is.

import type { EntryRow } from "../fs/file_table.ts";
import type { Argument, Step, TableChange } from "../kernel/step.ts";
import { Packer, type Unpacker } from "./packing.ts";

const [ANY_CHANGE, POINTER_MOVED] = [0, 1];

export function packSteps(steps: Step[]): Uint8Array {
  const packer = new Packer();
  for (const step of steps) packStep(packer, step);
  return packer.packed();
}

export function packStep(packer: Packer, step: Step): void {
  const { args, read, writes, tables, files } = step;
  packer.count(step.tid + 1).text(step.by).text(step.call).count(step.isSystemCall ? 1 : 0);
  packer.value(step.file).value(step.value).value(step.error).value(step.image).value(step.notice);
  packer.count(args.length);
  for (const arg of args) packer.value(arg);
  packer.count(read.length);
  for (const block of read) packer.count(block);
  packer.count(writes.length);
  for (const { block, offset, before, after } of writes) {
    packer.count(block).count(offset).bytes(before).bytes(after);
  }
  packer.count(tables.length);
  for (const change of tables) packChange(packer, change);
  packer.count(files.length);
  for (const { kind, file, size, detail } of files) packer.text(kind).text(file).count(size).value(detail);
}

/** All the steps that are left. */
export function unpackSteps(from: Unpacker): Step[] {
  const steps: Step[] = [];
  while (!from.isAtEnd) {
    steps.push({
      tid: from.count() - 1,
      by: from.text(),
      call: from.text(),
      isSystemCall: from.count() === 1,
      file: from.value(),
      value: from.value(),
      error: from.value(),
      image: from.value(),
      notice: from.value(),
      args: from.list(() => from.value<Argument>()),
      read: from.list(() => from.count()),
      writes: from.list(() => ({
        block: from.count(),
        offset: from.count(),
        before: from.bytes(),
        after: from.bytes(),
      })),
      tables: from.list(() => unpackChange(from)),
      files: from.list(() => ({
        kind: from.text() as Step["files"][0]["kind"],
        file: from.text(),
        size: from.count(),
        detail: from.value(),
      })),
    });
  }
  return steps;
}

function packChange(packer: Packer, change: TableChange): void {
  const { table, before, after } = change;
  if (table !== "entries" || !before || !after) return void packer.count(ANY_CHANGE).value(change);
  packer.count(POINTER_MOVED).count(after.id).count(after.inode).text(after.mode);
  packer.value(before.position).value(after.position);
}

function unpackChange(from: Unpacker): TableChange {
  if (from.count() === ANY_CHANGE) return from.value();
  const [id, inode, mode] = [from.count(), from.count(), from.text() as EntryRow["mode"]];
  const row = (): EntryRow => ({ id, inode, mode, position: from.value() });
  return { table: "entries", before: row(), after: row() };
}
