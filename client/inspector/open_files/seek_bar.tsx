// A file as a bar, with a needle for each entry's seek pointer. A short file shows its bytes.

import type { JSX } from "preact";
import { grouped } from "../../../core/text/mod.ts";
import { classes, tinted } from "../../ui/widgets.tsx";
import { BLOCK_SIZE } from "../geometry.ts";
import { useContents } from "../hooks.ts";
import type { Model } from "../model.ts";
import { keyOf } from "./chain.ts";
import { lanesOf, type Metrics } from "./layout.ts";
import type { SceneFile } from "./scene.ts";

export const MOST_BYTES_SHOWN = 24;
const MOST_BLOCKS_RULED = 40;

/** Needles closer than this fraction of the bar are drawn once, when they have no labels. */
const FINEST = 1 / 100;

interface SeekBarProps {
  item: SceneFile;
  model: Model;
  lit: Set<string> | undefined;
  metrics: Metrics;
}

export function SeekBar({ item, item: { file, entries }, model, lit, metrics }: SeekBarProps): JSX.Element {
  const labelled = lanesOf(item, metrics) > 0;
  const isShort = labelled && file.length > 0 && file.length <= MOST_BYTES_SHOWN;
  const bytes = useContents(model, isShort ? file : undefined);
  const isRuled = file.length > BLOCK_SIZE && file.blocks.length <= MOST_BLOCKS_RULED;

  const all = entries.map((entry) => ({
    entry,
    at: file.length <= 0 ? 0 : Math.min(1, entry.seekPtr / file.length),
    isLit: lit?.has(keyOf.entry(entry.id)),
  }));
  const needles = labelled ? all : [
    ...new Map(all.map((needle) => [`${Math.round(needle.at / FINEST)} ${needle.isLit}`, needle])).values(),
  ];

  return (
    <span class="seek-bar" aria-hidden="true">
      <span
        class={classes("bar", isRuled && "ruled", file.length === 0 && "hollow")}
        style={isRuled ? `--block:${100 * BLOCK_SIZE / file.length}%` : ""}
      >
        {bytes && Array.from({ length: file.length }, (_, i) => <i key={i}>{glyphOf(bytes[i])}</i>)}
      </span>
      {needles.map(({ entry, at, isLit }, lane) => (
        <span
          key={entry.id}
          class={classes("needle", isLit && "lit", at > 0.5 && "late")}
          style={`left:${at * 100}%;--lane:${labelled ? lane + 1 : 0};${tinted(entry.holders[0].thread.tid)}`}
          data-part={keyOf.entry(entry.id)}
        >
          {labelled && <span class="flag">#{entry.id} at {grouped(entry.seekPtr)}</span>}
        </span>
      ))}
    </span>
  );
}

/** One cell is one byte, so anything but plain ASCII is a dot, as in a hex dump. */
export function glyphOf(byte: number | undefined): string {
  if (byte === undefined) return "";
  return byte === 0x0a ? "↵" : byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "·";
}
