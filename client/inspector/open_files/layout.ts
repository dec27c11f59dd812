// Where the boxes of a scene go. All measures are in em, from the top of the drawing.

import type { ThreadView } from "../../../core/inspect/views.ts";
import { clamp } from "../../ui/widgets.tsx";
import type { Scene, SceneEntry, SceneTarget, SceneThread } from "./scene.ts";

export interface Metrics {
  /** A thread's heading, and each line under it. */
  head: number;
  row: number;
  entry: number;
  /** The card of a file or a pipe, and that of a device, which has no bar. */
  file: number;
  device: number;
  /** The line that labels one seek pointer under a file's bar, and the most of them. */
  lane: number;
  lanes: number;
  gap: number;
}

export const ROOMY: Metrics = {
  head: 3.2,
  row: 2.1,
  entry: 3.9,
  file: 6.1,
  device: 3.9,
  lane: 1.5,
  lanes: 6,
  gap: 0.9,
};

/** For a crowd: one line an entry, and descriptors beside their thread's name. */
export const DENSE: Metrics = {
  head: 0,
  row: 1.8,
  entry: 1.8,
  file: 3.3,
  device: 2.6,
  lane: 0,
  lanes: 0,
  gap: 0.3,
};

export interface Box<T> {
  item: T;
  top: number;
  height: number;
}

export interface SceneLayout {
  metrics: Metrics;
  threads: Box<SceneThread>[];
  entries: Box<SceneEntry>[];
  /** Each descriptor's line, with the heights of its two ends. */
  links: { tid: number; fd: number; entry: SceneEntry; from: number; to: number }[];
  targets: Box<SceneTarget>[];
  height: number;
}

/** The part of a long drawing that is on the screen. */
interface Viewport {
  top: number;
  height: number;
}

/** In em: past this height a drawing turns dense. */
const MOST_ROOMY_HEIGHT = 62;

export function layOutToFit(scene: Scene): SceneLayout {
  const roomy = layOut(scene, ROOMY);
  return roomy.height > MOST_ROOMY_HEIGHT ? layOut(scene, DENSE) : roomy;
}

/** With a `view`, entries and their targets keep to it for as long as lines that lead to them pass by. */
export function layOut(scene: Scene, metrics: Metrics, view?: Viewport): SceneLayout {
  const { head, row, gap } = metrics;
  const threads = stack(
    scene.threads.map((item) => {
      const height = head + Math.max(1, item.descriptors.length) * row + waitingHeight(item.thread);
      return { item, top: 0, height };
    }),
    gap,
  );
  const starts = threads.flatMap(({ item, top }) =>
    item.descriptors.flatMap(({ fd, entry }, i) =>
      entry ? { tid: item.thread.tid, fd, entry, from: top + head + (i + 0.5) * row } : []
    )
  );
  const startsOf = Map.groupBy(starts, ({ entry }) => entry);
  const wishes = scene.entries.map((item) => {
    const froms = startsOf.get(item)!.map(({ from }) => from);
    const [first, last] = [froms[0], froms.at(-1)!];
    const follows = view && last - first > view.height / 2;
    const middle = follows ? clamp(view.top + view.height / 3, [first, last]) : mean(froms);
    // Ranked by the first descriptor, so that neither a fork nor a later open shuffles the entries.
    return { item, top: middle - metrics.entry / 2, height: metrics.entry, rank: follows ? middle : first };
  });
  const entries = centre(wishes.sort((a, b) => a.rank - b.rank), metrics.head ? gap * 0.7 : 0);
  const middles = new Map(entries.map((box) => [box.item, middleOf(box)]));
  const targets = centre(
    scene.targets.map((item) => {
      const height = item.file || item.pipe
        ? metrics.file + lanesOf(item, metrics) * metrics.lane
        : metrics.device;
      return { item, top: mean(item.entries.map((entry) => middles.get(entry)!)) - height / 2, height };
    }).sort((a, b) => middleOf(a) - middleOf(b)),
    gap,
  );
  const links = starts.map((start) => ({ ...start, to: middles.get(start.entry)! }));
  const height = Math.max(...[threads, entries, targets].map(bottomOf));
  const layout = { metrics, threads, entries, links, targets, height };
  return view ? followScroll(layout, view.top) : layout;
}

/** Moves each target to the top of the view, but not beyond its first or its last entry. */
function followScroll(layout: SceneLayout, viewTop: number): SceneLayout {
  const tops = new Map(layout.entries.map(({ item, top }) => [item, top]));
  const wishes = layout.targets.map((box) => {
    const span = box.item.entries.map((entry) => tops.get(entry)!).sort((a, b) => a - b);
    return { ...box, top: clamp(viewTop, [span[0], span.at(-1)!]) };
  });
  const targets = stack(wishes.sort((a, b) => a.top - b.top), layout.metrics.gap);
  return { ...layout, targets, height: Math.max(layout.height, bottomOf(targets)) };
}

/** Without the idle threads at the bottom. */
export function heightInUse({ threads, entries, targets }: SceneLayout): number {
  const busy = threads.filter(({ item }) => item.descriptors.length > 0 || item.thread.waiting);
  return Math.max(...[busy, entries, targets].map(bottomOf));
}

/** How many seek pointers get a label of their own. */
export function lanesOf({ file, entries }: SceneTarget, metrics: Metrics): number {
  return file && entries.length <= metrics.lanes ? entries.length : 0;
}

/** One line says what a thread waits in, and another whom it waits for. */
export function waitingHeight({ waiting }: ThreadView): number {
  return !waiting ? 0 : waiting.on.length > 0 ? 3 : 1.8;
}

export function middleOf(box: Box<unknown>): number {
  return box.top + box.height / 2;
}

function bottomOf(boxes: Box<unknown>[]): number {
  const last = boxes.at(-1);
  return last ? last.top + last.height : 0;
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Pushes boxes down until none overlaps the one before it. */
function stack<T>(boxes: Box<T>[], gap: number): Box<T>[] {
  let floor = 0;
  return boxes.map((box) => {
    const top = Math.max(box.top, floor);
    floor = top + box.height + gap;
    return { ...box, top };
  });
}

/** Keeps the boxes in their order. Those that collide form a run, centred on its members' wishes. */
function centre<T>(wishes: Box<T>[], gap: number): Box<T>[] {
  const runs: { first: number; count: number; top: number; height: number }[] = [];
  wishes.forEach((box, first) => {
    let run = { first, count: 1, top: box.top, height: box.height + gap };
    for (let above; (above = runs.at(-1)) && Math.max(0, above.top) + above.height > run.top; runs.pop()) {
      const count = above.count + run.count;
      const top = (above.top * above.count + (run.top - above.height) * run.count) / count;
      run = { first: above.first, count, top, height: above.height + run.height };
    }
    runs.push(run);
  });
  const raised = runs.flatMap(({ first, count, top }) =>
    wishes.slice(first, first + count).map((box) => ({ ...box, top }))
  );
  return stack(raised, gap);
}
