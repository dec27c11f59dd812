// Which steps the inspector's filter picks.

import { channelOf } from "../../core/inspect/call_view.ts";
import type { Step, TableChange } from "../../core/kernel/step.ts";
import { isFold } from "../../core/timeline/fold.ts";
import type { Filter } from "../inspector/filter.ts";
import type { Model } from "../inspector/model.ts";
import { entriesIn } from "../inspector/open_files/scene.ts";

/**
 * A step is picked if a picked thread made it, or if it does anything to such a thread or to a picked file, pipe or
 * device. The answer holds for the steps around `current`, whose number is `from` and whose moment the model shows,
 * as far as the nearest that is picked.
 */
export function pickerOf(
  filter: Filter,
  { model, current, from }: { model: Model; current: Step | undefined; from: number },
): (step: Step, number: number) => boolean {
  const isPickedChannel = (name: string | undefined) => name !== undefined && filter.file(name);
  // A thread that starts or ends names no file, and yet changes the counts of the entries that it holds.
  const entries = entriesIn(model).filter(({ target }) => filter.file(target.name)).map(({ id }) => id);
  const isAboutFile = current?.file !== undefined && filter.file(current.file, from);
  const closed = (current?.tables ?? []).flatMap((change) =>
    (change.table === "entries" && isAboutFile) ||
      (change.table === "channels" && isPickedChannel(channelOf(change)))
      ? change.before?.id ?? []
      : []
  );
  const pickedEntries = new Set<number | undefined>([...entries, ...closed]);
  const isPickedRow = (change: TableChange) => {
    const { table, before, after } = change;
    if (table === "threads") return filter.thread(before ?? after!);
    if (table === "entries") return pickedEntries.has((before ?? after!).id);
    if (table === "descriptors") return pickedEntries.has(before?.entry) || pickedEntries.has(after?.entry);
    return isPickedChannel(channelOf(change));
  };

  // A fold does not tell whose steps it stands for, so it may hold some that are picked.
  return ({ call, tid, by, file, channel, files, tables }, number) =>
    isFold({ call }) || filter.thread({ tid, name: by }) ||
    (file !== undefined && filter.file(file, number)) || isPickedChannel(channel) ||
    files.some((change) => change.kind === "format" || filter.file(change.file, number)) ||
    tables.some(isPickedRow);
}
