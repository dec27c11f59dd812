// A scene that has been laid out: its headings, its three columns of boxes, and the lines between those.

import type { ComponentChildren, JSX } from "preact";
import { grouped, plural } from "../../../core/text/mod.ts";
import { classes, tinted } from "../../ui/widgets.tsx";
import { type Backdrop, EntryCard, TargetCard, ThreadCard } from "./cards.tsx";
import { type Box, middleOf, type SceneLayout } from "./layout.ts";
import { keyOf, type Scene } from "./scene.ts";

export function Headings({ scene, style }: { scene: Scene; style?: string }): JSX.Element {
  const headings = [
    ["Threads", grouped(scene.threads.length + scene.idle), "descriptor tables"],
    ["File table", grouped(scene.entries.length), "one entry for each open"],
    ["Inodes", countOfTargets(scene), "one for each file"],
  ];
  return (
    <div class="columns headings" style={style}>
      {headings.map(([title, count, note]) => (
        <div key={title} class="heading">
          <h2 class="clip">
            {title} <span class="muted">{count}</span>
          </h2>
          <small class="clip">{note}</small>
        </div>
      ))}
    </div>
  );
}

/** Pipes and devices stand among the inodes, but have none. */
function countOfTargets({ targets }: Scene): string {
  const { inode = [], ...others } = Object.groupBy(
    targets,
    ({ file, pipe }) => file ? "inode" : pipe ? "pipe" : "device",
  );
  return [grouped(inode.length), ...Object.entries(others).map(([kind, { length }]) => plural(length, kind))]
    .join(" + ");
}

interface DrawingProps {
  layout: SceneLayout;
  backdrop: Backdrop;
  /** Only what lies between these heights is drawn. */
  span?: [number, number];
  children?: ComponentChildren;
}

export function Drawing(
  { layout, backdrop, span: [start, end] = [-1, Infinity], children }: DrawingProps,
): JSX.Element {
  const { head, row, lane } = layout.metrics;
  const near = <T,>(boxes: Box<T>[]) => boxes.filter(({ top, height }) => top + height > start && top < end);
  const wires = wiresOf(layout, { lit: backdrop.lit, isNear: (y) => y > start && y < end });
  return (
    <div
      class="columns"
      style={`height:${layout.height}em;--head:${head}em;--row:${row}em;--lane-height:${lane}em`}
    >
      <Wires wires={wires.waits} waits />
      <div role="group" aria-label="Threads">
        {near(layout.threads).map((box) => (
          <ThreadCard key={box.item.thread.tid} box={box} backdrop={backdrop} />
        ))}
      </div>
      <Wires wires={wires.descriptors} />
      <div role="group" aria-label="File table">
        {near(layout.entries).map((box) => <EntryCard key={box.item.id} box={box} backdrop={backdrop} />)}
      </div>
      <Wires wires={wires.entries} />
      <div role="group" aria-label="Inodes">
        {near(layout.targets).map((box) => <TargetCard key={box.item.key} box={box} backdrop={backdrop} />)}
      </div>
      {children}
    </div>
  );
}

interface Wire {
  key: string;
  tid: number;
  /** The heights of its ends, in em. */
  from: number;
  to: number;
  isLit: boolean | undefined;
}

function wiresOf(
  layout: SceneLayout,
  { lit, isNear }: { lit: Set<string> | undefined; isNear: (y: number) => boolean },
): Record<"waits" | "descriptors" | "entries", Wire[]> {
  const named = (key: string) => ({ key, isLit: lit?.has(key) });
  const { head, row } = layout.metrics;
  const heads = new Map(layout.threads.map(({ item, top }) => [item.thread.tid, top + (head || row) / 2]));
  const targets = new Map(layout.targets.map((box) => [box.item, box]));

  const waits = layout.threads.flatMap(({ item: { thread }, top, height }) =>
    (thread.waiting?.on ?? []).filter((tid) => heads.has(tid)).slice(0, 8).map((tid) => ({
      key: `${thread.tid} ${tid}`,
      isLit: lit?.has(keyOf.thread(thread.tid)),
      tid: thread.tid,
      from: top + height - row * 0.6,
      to: heads.get(tid)!,
    }))
  ).filter(({ from, to }) => isNear(from) || isNear(to));

  const descriptors = layout.links.filter(({ from, to }) => isNear(from) || isNear(to))
    .map(({ tid, fd, from, to }) => ({ ...named(keyOf.descriptor(tid, fd)), tid, from, to }));

  // A file in view may have thousands of entries out of view. One line stands for them.
  const entries = layout.entries.flatMap((box) => {
    const target = targets.get(box.item.target)!;
    const ends = { tid: box.item.holders[0].thread.tid, from: middleOf(box), to: middleOf(target) };
    const isDrawn = isNear(ends.from) || (isNear(ends.to) && target.item.entries[0] === box.item);
    return isDrawn ? [{ ...named(keyOf.entry(box.item.id)), ...ends }] : [];
  });
  return { waits, descriptors, entries };
}

/** `waits` bends each line back to the side that it came from. */
function Wires({ wires, waits }: { wires: Wire[]; waits?: boolean }): JSX.Element {
  const curve = ({ from, to }: Wire) => {
    const [start, end] = [from.toFixed(2), to.toFixed(2)];
    return waits
      ? `M1 ${start}C0 ${start} 0 ${end} 1 ${end}`
      : `M0 ${start}C.55 ${start} .45 ${end} 1 ${end}`;
  };
  // Lines that meet have one arrowhead, which takes their colour only if they agree on it.
  const tips = [...Map.groupBy(wires, ({ to }) => to)].map(([to, meeting]) => {
    const [{ key, tid }] = meeting;
    const style = `top:${to.toFixed(2)}em;${meeting.every((wire) => wire.tid === tid) ? tinted(tid) : ""}`;
    return <i key={key} class={classes("tip", meeting.some(({ isLit }) => isLit) && "lit")} style={style} />;
  });
  // The picture is one unit wide and one em high, and overflows: the grid sets its width, and nothing is measured.
  return (
    <div class={classes("wires", waits && "waits")} aria-hidden="true">
      <svg viewBox="0 0 1 1" preserveAspectRatio="none">
        {wires.map((wire) => (
          <path
            key={wire.key}
            class={classes(wire.isLit && "lit")}
            style={tinted(wire.tid)}
            d={curve(wire)}
          />
        ))}
      </svg>
      {tips}
    </div>
  );
}
