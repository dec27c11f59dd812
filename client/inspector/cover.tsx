// While a question is open, the views get a model that lacks the answer, so none of them can give it away.

import { computed, type ReadonlySignal } from "@preact/signals";
import type { JSX } from "preact";
import { Icon } from "../ui/widgets.tsx";
import { Model } from "./model.ts";

/** In the place of a number. */
const COVERED = NaN;

export const isCovered: (value: number) => boolean = Number.isNaN;

/** It keeps what leads to what: threads, descriptors, entries, and the names of the files that are open. */
export function coveredModel(model: Model): Model {
  const { threads, marks, namings } = model;
  const blind = new Model({ isLocal: true, block: () => new Promise(() => {}), peek: () => undefined });
  return Object.assign(blind, {
    isCovered: true,
    threads,
    marks,
    namings,
    disk: computed(() => {
      const disk = model.disk.value;
      const readOnly = disk?.findings.length ? undefined : disk?.readOnly; // it would name the damage
      return disk && { ...disk, freeBlocks: COVERED, unused: [], findings: [], readOnly };
    }),
    entries: each(model.entries, (entry) => ({ ...entry, seekPtr: COVERED, count: COVERED })),
    channels: each(model.channels, (channel) => ({
      ...channel,
      count: COVERED,
      pipe: channel.pipe && { id: channel.pipe.id, unread: COVERED, start: "" },
    })),
    files: each(model.files, ({ inode, name, isDeleted }) =>
      model.entriesOn.value.has(inode) &&
      { inode, name, isDeleted, length: COVERED, count: COVERED, blocks: [], indirect: -1, revision: 0 }),
  });
}

function each<T>(
  table: ReadonlySignal<ReadonlyMap<number, T>>,
  cover: (row: T) => T | false,
): ReadonlySignal<ReadonlyMap<number, T>> {
  return computed(() =>
    new Map([...table.value].flatMap(([key, row]) => {
      const covered = cover(row);
      return covered ? [[key, covered]] : [];
    }))
  );
}

export function CoverNote(): JSX.Element {
  return (
    <span class="row cover-note">
      <Icon name="hidden" />
      Covered until the answer is revealed.
    </span>
  );
}
