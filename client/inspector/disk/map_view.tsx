// The block map and its legend. The pointer and the arrow keys both pick a block.

import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { DiskView } from "../../../core/inspect/views.ts";
import { plural } from "../../../core/text/mod.ts";
import { dark, textSize, zoomsMap } from "../../ui/preferences.ts";
import { classes } from "../../ui/widgets.tsx";
import { useSize } from "../hooks.ts";
import type { Model, Touches } from "../model.ts";
import type { BlockMap } from "./block_map.ts";
import { Flashes, marksOn } from "./flashes.ts";
import { Grid, type Rectangle, shapeFor } from "./grid.ts";
import { cellsOf, type Look, painterOf, shapesOf } from "./painter.ts";
import { lightShapes } from "./shapes.ts";

/** In rem. */
const LEAST_HEIGHT = 6;
const LARGEST_CELL = 3;
const FOLD_HEIGHT = 1.4;

const SMALLEST_CELL_PX = 4;
const LEGEND_CELL_PX = 36;

const LEGEND: [string, Look][] = [
  ["superblock", { role: "superblock", owner: -1 }],
  ["inodes", { role: "inodes", owner: -1 }],
  ["directory", { role: "directory", owner: 0 }],
  ["file data", { role: "data", owner: 1 }],
  ["index", { role: "index", owner: 1 }],
  ["free", { role: "free", owner: -1 }],
  ["unused", { role: "unused", owner: -1 }],
  ["finding", { role: "free", owner: -1, isFaulty: true }],
];

interface MapViewProps {
  model: Model;
  map: BlockMap;
  /** What it should not exceed, in pixels, if its cells can be small enough. */
  height: number;
  file: number | undefined;
  block: number | undefined;
  onPick: (block: number) => void;
}

export function MapView({ model, map, height, file, block, onPick }: MapViewProps): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const cells = useRef<HTMLCanvasElement>(null);
  const overlay = useRef<HTMLCanvasElement>(null);
  const painter = useRef<ReturnType<typeof painterOf>>(null);
  const flashes = useRef<Flashes>(null);
  const [pointed, setPointed] = useState<number>();
  const [marks, isDark] = [model.marks.value, dark.value];
  const grid = useGrid(map, { width: useSize(frame).width, height, block, marks });

  useLayoutEffect(() => {
    const current = flashes.current = new Flashes(overlay.current!);
    const earlier = model.touches.peek();
    const unsubscribe = model.touches.subscribe((touches) => touches !== earlier && current.add(touches));
    return () => {
      unsubscribe();
      current.stop();
    };
  }, [model]);
  useLayoutEffect(() => flashes.current!.show({ grid, dark: isDark, marks }), [model, grid, isDark, marks]);
  useLayoutEffect(() => {
    const canvas = Object.assign(cells.current!, { width: grid.width, height: grid.height });
    painter.current = painterOf(canvas, isDark);
  }, [grid, isDark]);
  useLayoutEffect(() => painter.current!(cellsOf(map, grid, file)), [map, file, grid, isDark]);
  useLayoutEffect(() => {
    lightShapes.set(
      cells.current!,
      () => [...cellsOf(map, grid, file)].flatMap((cell) => shapesOf(cell, false)),
    );
    lightShapes.set(overlay.current!, () => marksOn({ grid, dark: false, marks }));
  });

  const blockAt = ({ clientX, clientY }: MouseEvent) => {
    const { left, top } = cells.current!.getBoundingClientRect();
    return grid.blockAt((clientX - left) * devicePixelRatio, (clientY - top) * devicePixelRatio);
  };
  const steps: Record<string, number> = {
    ArrowLeft: -1,
    ArrowRight: 1,
    ArrowUp: -grid.columns,
    ArrowDown: grid.columns,
    PageUp: -10 * grid.columns,
    PageDown: 10 * grid.columns,
    Home: -Infinity,
    End: Infinity,
  };
  const move = (event: KeyboardEvent) => {
    if (!(event.key in steps)) return;
    event.preventDefault();
    setPointed(undefined);
    onPick(block === undefined && event.key !== "End" ? 0 : grid.after(block ?? 0, steps[event.key]));
  };

  const described = pointed ?? block;
  const cursor = grid.boxOf(block ?? -1);
  return (
    <div class="block-map" ref={frame}>
      <div
        class="map"
        style={placed({ x: 0, y: 0, width: grid.width, height: grid.height })}
        data-columns={grid.columns}
        role="slider"
        tabIndex={0}
        aria-label="Block map"
        aria-valuemin={0}
        aria-valuemax={map.length - 1}
        aria-valuenow={block ?? 0}
        aria-valuetext={map.describe(block ?? 0)}
        onKeyDown={move}
        onPointerMove={(event) => setPointed(blockAt(event))}
        onPointerLeave={() => setPointed(undefined)}
        onClick={(event) => blockAt(event) !== undefined && onPick(blockAt(event)!)}
      >
        <canvas ref={cells} />
        <canvas ref={overlay} />
        {grid.folds.map(({ first, last }) => (
          <div key={first} class="row fold muted" style={placed(grid.boxOf(first)!)}>
            <i />
            {plural(last - first + 1, "free block")}, {first} to {last}
            <i />
          </div>
        ))}
        {cursor && <div class="map-cursor" style={placed(cursor)} />}
      </div>
      <Legend disk={model.disk.value!} isDark={isDark} hasMarks={marks !== undefined} />
      <p class="readout clip">
        {described === undefined || described >= map.length
          ? <span class="invitation">Click a block to decode it.</span>
          : map.describe(described)}
      </p>
    </div>
  );
}

/** Findings and unused blocks are rare, so they are listed only if this disk has some. */
function Legend(
  { disk, isDark, hasMarks }: { disk: DiskView; isDark: boolean; hasMarks: boolean },
): JSX.Element {
  const paint = (look: Look) => (canvas: HTMLCanvasElement | null) => {
    if (!canvas) return;
    const cell = { look, x: 0, y: 0, size: LEGEND_CELL_PX };
    painterOf(canvas, isDark)([cell]);
    lightShapes.set(canvas, () => shapesOf(cell, false));
  };
  const isListed = ({ role, isFaulty }: Look) =>
    isFaulty ? disk.findings.length > 0 : role !== "unused" || disk.unused.length > 0;
  return (
    <ul class="row wrap legend muted" aria-label="Legend">
      {LEGEND.filter(([, look]) => isListed(look)).map(([label, look]) => (
        <li key={label} class="row">
          <canvas width={LEGEND_CELL_PX} height={LEGEND_CELL_PX} ref={paint(look)} />
          {label}
        </li>
      ))}
      {["read", "written"].map((touch) => (
        <li key={touch} class="row">
          <i class={classes(touch, hasMarks && "step-mark")} />
          {touch}
        </li>
      ))}
    </ul>
  );
}

/** It stays the same object while no cell moves, so that only the cells that change are painted. */
function useGrid(
  map: BlockMap,
  { width, height, block, marks }: { width: number; height: number; block?: number; marks?: Touches },
): Grid {
  const [rem, isZoomed] = [textSize.value, zoomsMap.value];
  const notable = useMemo(() => isZoomed ? map.notable() : undefined, [map, isZoomed]);
  // The size of the cells depends on the disk alone, so a click does not change it.
  const shape = useMemo(() => {
    const dots = (pixels: number) => Math.floor(pixels * devicePixelRatio);
    const room = {
      width: dots(width || LEAST_HEIGHT * rem),
      height: dots(Math.max(height, LEAST_HEIGHT * rem)),
      smallestCell: Math.max(1, dots(SMALLEST_CELL_PX)),
      largestCell: dots(LARGEST_CELL * rem),
      foldHeight: dots(FOLD_HEIGHT * rem),
    };
    return shapeFor(map.length, { room, shown: notable });
  }, [map.length, notable, width, height, rem, devicePixelRatio]);
  const grid = useMemo(
    () => new Grid(shape, notable?.concat(block ?? [], marks?.read ?? [], marks?.written ?? [])),
    [shape, block, marks],
  );
  return useMemo(() => grid, [JSON.stringify([shape, grid.folds])]);
}

function placed(box: Rectangle): string {
  const [x, y, width, height] = [box.x, box.y, box.width, box.height].map((dots) => dots / devicePixelRatio);
  return `left:${x}px;top:${y}px;width:${width}px;height:${height}px`;
}
