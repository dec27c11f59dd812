// A file as a bar, with a needle for each entry's seek pointer. A short file shows its bytes.

import type { JSX } from "preact";
import type { FileView } from "../../../core/inspect/views.ts";
import { grouped } from "../../../core/text/mod.ts";
import { classes, tinted } from "../../ui/widgets.tsx";
import { isCovered } from "../cover.tsx";
import { BLOCK_SIZE } from "../geometry.ts";
import { lanesOf, type Metrics } from "./layout.ts";
import { keyOf, type SceneEntry, type SceneTarget } from "./scene.ts";

const MOST_BLOCKS_RULED = 40;

/** Needles closer than this fraction of the bar are drawn once, when they have no labels. */
const FINEST = 1 / 100;

/** The file's part of the bar while a pointer is past its end, however far. */
const SHARE_BEFORE_GAP = 0.75;

interface SeekBarProps {
  item: SceneTarget;
  file: FileView;
  lit?: Set<string>;
  metrics: Metrics;
}

export function SeekBar({ item, file, lit, metrics }: SeekBarProps): JSX.Element {
  const labelled = lanesOf(item, metrics) > 0;
  const isRuled = file.length > BLOCK_SIZE && file.blocks.length <= MOST_BLOCKS_RULED;

  const { end, pointers } = placesOn(file, item.entries);
  const all = pointers.map((pointer) => ({ ...pointer, isLit: lit?.has(keyOf.entry(pointer.entry.id)) }));
  const needles = labelled ? all : [
    ...new Map(all.map((needle) => [`${Math.round(needle.at / FINEST)} ${needle.isLit}`, needle])).values(),
  ];

  return (
    <span class="seek-bar" aria-hidden="true">
      {end < 1 && <span class="bar hollow gap" style={`left:${end * 100}%`} />}
      <span
        class={classes("bar", isRuled && "ruled", file.length === 0 && "hollow")}
        style={`width:${end * 100}%;${isRuled ? `--block:${100 * BLOCK_SIZE / file.length}%` : ""}`}
      >
        {labelled && file.glyphs &&
          Array.from({ length: file.length }, (_, i) => <i key={i}>{file.glyphs![i]}</i>)}
      </span>
      {needles.map(({ entry, at, label, isLit }, lane) => (
        <span
          key={entry.id}
          class={classes("needle", isLit && "lit", at > 0.5 && "late")}
          style={`left:${at * 100}%;--lane:${labelled ? lane + 1 : 0};${tinted(entry.holders[0].thread.tid)}`}
          data-part={keyOf.entry(entry.id)}
        >
          {labelled && <span class="flag">{label}</span>}
        </span>
      ))}
    </span>
  );
}

/** Where the file's end and each seek pointer are, from 0 to 1. */
function placesOn(
  { length }: FileView,
  entries: SceneEntry[],
): { end: number; pointers: { entry: SceneEntry; at: number; label: string }[] } {
  if (isCovered(length)) return { end: 1, pointers: [] };
  const gap = entries.reduce((most, { seekPtr = 0 }) => Math.max(most, seekPtr - length), 0);
  const end = gap === 0 ? 1 : length > 0 ? SHARE_BEFORE_GAP : 0;
  const pointers = entries.map((entry) => {
    const { id, seekPtr = 0 } = entry;
    const at = seekPtr > length ? end + (1 - end) * (seekPtr - length) / gap : end * seekPtr / (length || 1);
    return { entry, at, label: `#${id} at ${grouped(seekPtr)}` };
  });
  return { end, pointers };
}
