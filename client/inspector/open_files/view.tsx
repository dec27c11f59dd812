// Open files: descriptors point at file-table entries, and entries at inodes, pipes and devices.

import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { plural } from "../../../core/text/mod.ts";
import { textSize } from "../../ui/preferences.ts";
import { clamp, classes, Empty } from "../../ui/widgets.tsx";
import { CoverNote } from "../cover.tsx";
import type { Filter } from "../filter.ts";
import { useSize } from "../hooks.ts";
import type { Model } from "../model.ts";
import { chainOf, explainScene } from "./chain.ts";
import { Drawing, Headings } from "./drawing.tsx";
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
import { keyOf, makeScene } from "./scene.ts";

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

  const chain = chainOf(pointed, { scene, model }) ?? chainOf(pinned, { scene, model });
  // The next file or descriptor with that number is another one. In a timeline, the same one may come back.
  if (pinned && !marks && !chainOf(pinned, { scene, model })) setPinned(undefined);

  const partAt = ({ target }: Event) => (target as Element).closest<HTMLElement>("[data-part]")?.dataset.part;
  return (
    <div class={classes("open-files", isDense && "dense", isNarrow && "narrow", chain && "tracing")}>
      <Headings scene={scene} style={`font-size:${em}px`} />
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
        <Drawing
          layout={layout}
          backdrop={{ model, metrics: layout.metrics, own, lit: chain?.keys, pinned }}
          span={[viewTop - OVERSCAN, viewTop + viewHeight + OVERSCAN]}
        >
          {scene.entries.length === 0 && (
            <Empty title={filter.isOn ? "No open file matches the filter" : "No file is open"}>
              {!filter.isOn && !marks && <FirstSteps mayWrite={mayWrite} />}
            </Empty>
          )}
        </Drawing>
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

function FirstSteps({ mayWrite }: { mayWrite: boolean }): JSX.Element {
  return mayWrite
    ? (
      <>
        Type <code>open notes w+</code> and <code>write 3 hello</code>, then press Fork.
      </>
    )
    : (
      <>
        Type <code>ls</code> to list the files, and <code>open NAME r</code> to read one.
      </>
    );
}
