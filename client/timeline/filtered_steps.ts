// Which steps the inspector's filter picks.

import type { Step, TableChange } from "../../core/kernel/step.ts";
import { isFold } from "../../core/timeline/fold.ts";
import type { Filter } from "../inspector/filter.ts";
import type { Model } from "../inspector/model.ts";

/**
 * A step is picked if a picked thread made it, or if it does anything to such a thread or to a picked file. The
 * answer holds for the steps around `current`, whose number is `from` and whose moment the model shows, as far as
 * the nearest that is picked.
 */
export function pickerOf(
  filter: Filter,
  { model, current, from }: { model: Model; current: Step | undefined; from: number },
): (step: Step, number: number) => boolean {
  // A thread that starts or ends names no file, and yet changes the counts of the entries that it holds.
  const entries = [...model.entries.peek().values()]
    .filter(({ inode }) => filter.file(model.files.peek().get(inode)?.name ?? ""))
    .map(({ id }) => id);
  const closed = current?.file !== undefined && filter.file(current.file, from)
    ? current.tables.flatMap(({ table, before }) => table === "entries" && before ? before.id : [])
    : [];
  const pickedEntries = new Set([...entries, ...closed]);
  const isPickedRow = (change: TableChange) =>
    change.table === "threads"
      ? filter.thread(change.before ?? change.after!)
      : change.table === "descriptors" && pickedEntries.has((change.before ?? change.after!).entry);

  // A fold does not tell whose steps it stands for, so it may hold some that are picked.
  return ({ call, tid, by, file, files, tables }, number) =>
    isFold({ call }) || filter.thread({ tid, name: by }) ||
    (file !== undefined && filter.file(file, number)) ||
    files.some((change) => change.kind === "format" || filter.file(change.file, number)) ||
    tables.some(isPickedRow);
}
