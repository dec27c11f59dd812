// The block map and its legend. The pointer and the arrow keys both pick a block.

import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { dark, textSize } from "../../preferences.ts";
import { clamp } from "../../widgets.tsx";
import { useSize } from "../hooks.ts";
import type { Model } from "../model.ts";
import type { BlockMap } from "./block_map.ts";
import { Flashes } from "./flashes.ts";
import { type Grid, type Look, MapPainter, paintCell } from "./painter.ts";

/** In rem: the least height that the map aims at, and the largest cell. */
const LEAST_HEIGHT = 10;
const LARGEST_CELL = 1.6;
const SMALLEST_CELL_PX = 4;

interface MapViewProps {
  model: Model;
  map: BlockMap;
  /** What it should not exceed, in pixels, if its cells can be small enough. */
  height: number;
  file: number | undefined;
  block: number | undefined;
  onPick: (block: number) => void;
}

function gridFor(blocks: number, { width, height }: { width: number; height: number }): Grid {
  const rem = textSize.value;
  const area = width * Math.max(height, LEAST_HEIGHT * rem);
  const wanted = clamp(Math.sqrt(area / blocks), [SMALLEST_CELL_PX, LARGEST_CELL * rem]);
  const cell = Math.floor(wanted * devicePixelRatio);
  const columns = Math.max(1, Math.floor(width * devicePixelRatio / cell));
  return { cell, columns, rows: Math.ceil(blocks / columns) };
}

export function MapView({ model, map, height, file, block, onPick }: MapViewProps): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const cells = useRef<HTMLCanvasElement>(null);
  const overlay = useRef<HTMLCanvasElement>(null);
  const cursor = useRef<HTMLDivElement>(null);
  const painter = useRef<MapPainter>(null);
  const [pointed, setPointed] = useState<number>();
  const { width } = useSize(frame);
  const grid = useMemo(() => gridFor(map.length, { width, height }), [
    map.length,
    width,
    height,
    textSize.value,
  ]);
  const { columns, rows } = grid;

  useLayoutEffect(() => {
    if (width === 0) return;
    painter.current = new MapPainter(cells.current!, { grid, dark: dark.value });
    const flashes = new Flashes(overlay.current!, { grid, dark: dark.value });
    const earlier = model.touches.peek();
    const unsubscribes = [
      model.touches.subscribe((touches) => touches !== earlier && flashes.add(touches)),
      model.marks.subscribe((marks) => marks && flashes.mark(marks)),
    ];
    return () => {
      for (const unsubscribe of unsubscribes) unsubscribe();
      flashes.stop();
    };
  }, [model, grid, dark.value]);
  useLayoutEffect(() => painter.current?.paint(map, file), [model, map, file, grid, dark.value]);
  useEffect(() => cursor.current?.scrollIntoView({ block: "nearest" }), [block]);

  const blockAt = (event: MouseEvent) => {
    const box = cells.current!.getBoundingClientRect();
    const column = Math.floor((event.clientX - box.left) / box.width * columns);
    const at = Math.floor((event.clientY - box.top) / box.height * rows) * columns + column;
    return at >= 0 && at < map.length ? at : undefined;
  };
  const steps: Record<string, number> = {
    ArrowLeft: -1,
    ArrowRight: 1,
    ArrowUp: -columns,
    ArrowDown: columns,
    PageUp: -10 * columns,
    PageDown: 10 * columns,
    Home: -Infinity,
    End: Infinity,
  };
  const move = (event: KeyboardEvent) => {
    if (!(event.key in steps)) return;
    event.preventDefault();
    setPointed(undefined);
    onPick(clamp((block ?? -1) + steps[event.key], [0, map.length - 1]));
  };

  const side = grid.cell / devicePixelRatio;
  const described = pointed ?? block;
  return (
    <>
      <div class="map-frame" ref={frame}>
        <div
          class="map"
          style={`width:${columns * side}px;height:${rows * side}px`}
          data-columns={columns}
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
          <canvas ref={overlay} class="flashes" />
          {block !== undefined && (
            <div
              ref={cursor}
              class="map-cursor"
              style={`left:${block % columns * side}px;top:${Math.floor(block / columns) * side}px;width:${
                side - 1
              }px`}
            />
          )}
        </div>
      </div>
      <Legend hasFaults={model.disk.value!.findings.length > 0} />
      <p class="readout clip">
        {described === undefined || described >= map.length
          ? "Each file has a colour. Click a block to decode it."
          : map.describe(described)}
      </p>
    </>
  );
}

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

function Legend({ hasFaults }: { hasFaults: boolean }): JSX.Element {
  const cell = 36;
  const paint = (look: Look) => (canvas: HTMLCanvasElement | null) => {
    if (canvas) paintCell(canvas.getContext("2d")!, { look, cell, dark: isDark });
  };
  const isDark = dark.value;
  return (
    <ul class="legend" aria-label="Legend">
      {LEGEND.filter(([, look]) => hasFaults || !look.isFaulty).map(([label, look]) => (
        <li key={label}>
          <canvas width={cell} height={cell} ref={paint(look)} />
          {label}
        </li>
      ))}
      <li class="touch">
        <i />read
      </li>
      <li class="touch">
        <i class="written" />written
      </li>
    </ul>
  );
}
