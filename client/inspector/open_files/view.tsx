// Open files: descriptors point at file-table entries, and entries at inodes, pipes and devices.

import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { grouped, plural } from "../../../core/text/mod.ts";
import { textSize } from "../../ui/preferences.ts";
import { clamp, classes, Empty } from "../../ui/widgets.tsx";
import { CoverNote } from "../cover.tsx";
import type { Filter } from "../filter.ts";
import { useSize } from "../hooks.ts";
import type { Model } from "../model.ts";
import { type Backdrop, EntryCard, TargetCard, ThreadCard } from "./cards.tsx";
import { chainOf, explainScene } from "./chain.ts";
import {
  type Box,
  DENSE,
  heightInUse,
  layOut,
  layOutToFit,
  middleOf,
  ROOMY,
  type SceneLayout,
} from "./layout.ts";
import { keyOf, makeScene, type Scene } from "./scene.ts";
import { type Wire, Wires } from "./wires.tsx";

/** In em: the width at which the drawing looks best. */
const BEST_WIDTH = 47;

/** In em: below this width an inode's card takes a third line. */
const NARROW = 42;
const THIRD_LINE = 1.1;

const LEAST_SHRUNK_PX = 16;

/** In em: how far beyond the view boxes are still drawn, so that scrolling and Tab find them. */
const OVERSCAN = 10;

export function OpenFiles(
  { model, filter, own, mayWrite }: { model: Model; filter: Filter; own: number[]; mayWrite: boolean },
): JSX.Element {
  const scroller = useRef<HTMLDivElement>(null);
  const size = useSize(scroller);
  const [scrollTop, setScrollTop] = useState(0);
  const [pointed, setPointed] = useState<string>();
  const [pinned, setPinned] = useState<string>();

  const scene = makeScene(model, { filter, own });
  let layout = layOutToFit(scene);
  const isDense = layout.metrics === DENSE;
  const isNarrow = !isDense && size.width < NARROW * textSize.value;
  if (isNarrow) {
    layout = layOut(scene, { ...ROOMY, file: ROOMY.file + THIRD_LINE, device: ROOMY.device + THIRD_LINE });
  }
  // A longer caption takes some height, and must not move the part that it explains from under the pointer.
  const room = useRef(size);
  if (!pointed) room.current = size;
  const em = isDense ? textSize.value : emToFit(layout, room.current);
  const [viewTop, viewHeight] = [scrollTop / em, size.height / em];
  if (heightInUse(layout) > viewHeight) {
    layout = layOut(scene, layout.metrics, { top: viewTop, height: viewHeight });
  }

  const marks = model.marks.value;
  useLayoutEffect(() => {
    const changed = marks && changedIn(layout, marks.parts);
    if (!changed || (changed.top >= viewTop && changed.top + changed.height <= viewTop + viewHeight)) return;
    scroller.current!.scrollTop = (middleOf(changed) - viewHeight / 2) * em;
  }, [marks, size.height]);

  const isNear = (y: number) => y > viewTop - OVERSCAN && y < viewTop + viewHeight + OVERSCAN;
  const near = <T,>(boxes: Box<T>[]) =>
    boxes.filter(({ top, height }) => isNear(clamp(viewTop, [top, top + height])));
  const chain = chainOf(pointed, { scene, model }) ?? chainOf(pinned, { scene, model });
  // The next file or descriptor with that number is another one. In a timeline, the same one may come back.
  if (pinned && !marks && !chainOf(pinned, { scene, model })) setPinned(undefined);
  const backdrop: Backdrop = { model, metrics: layout.metrics, own, lit: chain?.keys, pinned };
  const wires = wiresOf(layout, { lit: chain?.keys, isNear });

  const partAt = ({ target }: Event) => (target as Element).closest<HTMLElement>("[data-part]")?.dataset.part;
  return (
    <div class={classes("open-files", isDense && "dense", isNarrow && "narrow", chain && "tracing")}>
      <div class="columns headings" style={`font-size:${em}px`}>
        <Heading
          title="Threads"
          count={grouped(scene.threads.length + scene.idle)}
          note="descriptor tables"
        />
        <Heading title="File table" count={grouped(scene.entries.length)} note="one entry for each open" />
        <Heading title="Inodes" count={countOfTargets(scene)} note="one for each file" />
      </div>
      <div
        class="drawing"
        ref={scroller}
        style={`font-size:${em}px`}
        onScroll={({ currentTarget }) => setScrollTop(currentTarget.scrollTop)}
        onPointerOver={(event) => event.pointerType === "touch" || setPointed(partAt(event))}
        onPointerLeave={() => setPointed(undefined)}
        onFocusIn={(event) =>
          (event.target as Element).matches(":focus-visible") && setPointed(partAt(event))}
        onFocusOut={() => setPointed(undefined)}
        onClick={(event) => setPinned(partAt(event) === pinned ? undefined : partAt(event))}
        onKeyDown={({ key }) => key === "Escape" && setPinned(undefined)}
      >
        <div class="columns" style={`height:${layout.height}em;${variablesOf(layout)}`}>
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
            {near(layout.targets).map((box) => (
              <TargetCard
                key={box.item.key}
                box={box}
                backdrop={backdrop}
              />
            ))}
          </div>
          {scene.entries.length === 0 && (
            <NothingOpen isFiltered={filter.isOn} mayWrite={mayWrite} isPast={!!marks} />
          )}
        </div>
        {scene.idle > 0 && <p class="idle muted">and {plural(scene.idle, "thread")} with no open files</p>}
      </div>
      {!(model.isCovered && marks) && (
        <p class="row caption" role="status" aria-live={chain ? "polite" : "off"}>
          {model.isCovered ? <CoverNote /> : chain?.caption ?? explainScene(scene, model)}
        </p>
      )}
    </div>
  );
}

/** A small scene grows, so that the back row can read it. Large text shrinks a little before an open file is cut off. */
function emToFit(layout: SceneLayout, { width, height }: { width: number; height: number }): number {
  const chosen = textSize.value;
  const grown = Math.min(width / BEST_WIDTH, height / (layout.height + 2), chosen * 1.5);
  const shrunk = clamp(height / (heightInUse(layout) + 1), [Math.min(chosen, LEAST_SHRUNK_PX), chosen]);
  return Math.floor(Math.max(grown, shrunk));
}

function changedIn({ entries, threads, targets }: SceneLayout, parts: Set<string>): Box<unknown> | undefined {
  return entries.find(({ item }) => parts.has(keyOf.entry(item.id))) ??
    threads.find(({ item }) => parts.has(keyOf.thread(item.thread.tid))) ??
    targets.find(({ item }) => parts.has(item.key));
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

function Heading({ title, count, note }: { title: string; count: string; note: string }): JSX.Element {
  return (
    <div class="heading">
      <h2 class="clip">
        {title} <span class="muted">{count}</span>
      </h2>
      <small class="clip">{note}</small>
    </div>
  );
}

function NothingOpen(
  { isFiltered, mayWrite, isPast }: Record<"isFiltered" | "mayWrite" | "isPast", boolean>,
): JSX.Element {
  if (isFiltered) return <Empty title="No open file matches the filter" />;
  if (isPast) return <Empty title="No file is open" />;
  if (!mayWrite) {
    return (
      <Empty title="No file is open">
        Type <code>ls</code> to list the files, and <code>open NAME r</code> to read one.
      </Empty>
    );
  }
  return (
    <Empty title="No file is open">
      Type <code>open notes w+</code> and <code>write 3 hello</code>, then press Fork.
    </Empty>
  );
}

function variablesOf({ metrics: { head, row, lane } }: SceneLayout): string {
  return `--head:${head}em;--row:${row}em;--lane-height:${lane}em`;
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
