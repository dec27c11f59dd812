// Steps as bytes. What comes with the common calls goes field by field, without names, since that takes a
// fraction of the time. The rest is packed as it is.

import { TERMINAL } from "../kernel/channels.ts";
import type { Argument, Step, TableChange } from "../kernel/step.ts";
import { Packer, type Unpacker } from "./packing.ts";

const TABLES = [
  "entries",
  "descriptors",
  "counters",
  "threads",
  "exits",
  "rules",
  "channels",
  "unread",
] as const;

export function packSteps(steps: Step[]): Uint8Array {
  const packer = new Packer();
  for (const step of steps) packStep(packer, step);
  return packer.packed();
}

export function packStep(packer: Packer, step: Step): void {
  const { args, read, writes, tables, files } = step;
  packer.count(step.tid + 1).text(step.by).text(step.call).count(step.isSystemCall ? 1 : 0);
  packer.value(step.file).value(step.channel).value(step.value).value(step.error).value(step.image).value(
    step.notice,
  );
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
      call: from.text() as Step["call"],
      isSystemCall: from.count() === 1,
      file: from.value(),
      channel: from.value(),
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
  packer.count(TABLES.indexOf(table)).count(before ? 1 : 0).count(after ? 1 : 0);
  if (table === "entries") {
    for (const row of [before, after]) {
      if (row) packer.count(row.id).count(row.inode).text(row.mode).value(row.position).value(row.appends);
    }
  } else if (table === "descriptors") {
    for (const row of [before, after]) {
      if (row) packer.count(row.tid).count(row.fd).count(row.entry + TERMINAL.length);
    }
  } else if (table === "counters") {
    for (const row of [before, after]) if (row) packer.count(row.lastTid).count(row.lastId);
  } else for (const row of [before, after]) if (row) packer.value(row);
}

function unpackChange(from: Unpacker): TableChange {
  const [table, hasBefore, hasAfter] = [TABLES[from.count()], from.count(), from.count()];
  const row = () => {
    if (table === "entries") {
      return {
        id: from.count(),
        inode: from.count(),
        mode: from.text(),
        position: from.value(),
        appends: from.value(),
      };
    }
    if (table === "counters") return { lastTid: from.count(), lastId: from.count() };
    return table === "descriptors"
      ? { tid: from.count(), fd: from.count(), entry: from.count() - TERMINAL.length }
      : from.value();
  };
  return { table, before: hasBefore ? row() : undefined, after: hasAfter ? row() : undefined } as TableChange;
}
