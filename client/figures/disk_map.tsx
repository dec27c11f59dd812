// The map of the disk as a figure: its blocks in numbered rows, and a legend with the files' names.

import type { JSX } from "preact";
import { grouped, plural } from "../../core/text/mod.ts";
import { BlockMap } from "../inspector/disk/block_map.ts";
import { colourOf, LETTERS, type Look } from "../inspector/disk/painter.ts";
import type { Model } from "../inspector/model.ts";
import { COLOURS, type Figure, Label, line, ON_COLOUR, plainColour } from "./svg.tsx";

const LEFT = 84;
const TOP = 72;
const MAP_WIDTH = 1200;
const WIDTH = LEFT + MAP_WIDTH + 32;
const TEXT = 20;
const FAULT = "#c8202f";
const ROW_NUMBER = { x: LEFT - 10, size: 16, anchor: "end", colour: COLOURS.muted } as const;

const LEGEND = { columns: 6, line: 34, mostFiles: 17 };

export function diskMapFigure(model: Model): Figure {
  const [disk, files] = [model.disk.peek()!, model.files.peek()];
  const map = new BlockMap(disk, files);
  // A round number, so that a block is easy to find from its row's number.
  const columns = [20, 50, 100, 200, 250].find((columns) => map.length <= columns * columns * 0.55) ?? 250;
  const [cell, rows] = [MAP_WIDTH / columns, Math.ceil(map.length / columns)];

  const looks = Array.from({ length: map.length }, (_, block): Look => {
    return { role: map.roleOf(block), owner: map.ownerOf(block), isFaulty: map.isFaulty(block) };
  });
  const cells = looks.map((look, block) =>
    cellOf(look, { x: LEFT + block % columns * cell, y: TOP + Math.floor(block / columns) * cell, cell })
  );
  const everyNth = Math.ceil(24 / cell);
  const numbers = Array.from({ length: Math.ceil(rows / everyNth) }, (_, i) => i * everyNth).map((row) => (
    <Label key={row} y={TOP + (row + 0.45) * cell} text={grouped(row * columns)} {...ROW_NUMBER} />
  ));

  const legendTop = TOP + rows * cell + LEGEND.line;
  const legend = legendOf(looks, model).map(([text, look], i) => {
    const width = MAP_WIDTH / LEGEND.columns;
    const x = LEFT + i % LEGEND.columns * width;
    const y = legendTop + Math.floor(i / LEGEND.columns) * LEGEND.line;
    return (
      <g key={i}>
        {look && cellOf(look, { x, y: y - 11, cell: 24 })}
        <Label x={x + 32} y={y} size={TEXT} width={width - 36} text={text} />
      </g>
    );
  });
  const title = `${plural(disk.totalBlocks, "block")}, ${grouped(disk.freeBlocks)} free`;
  return {
    width: WIDTH,
    height: Math.ceil(legendTop + Math.ceil(legend.length / LEGEND.columns) * LEGEND.line),
    title: "The disk",
    content: [<Label key="title" x={LEFT} y={36} size={24} text={title} isBold />, numbers, cells, legend],
  };
}

/** Only what is on the map. */
function legendOf(looks: Look[], model: Model): [string, Look?][] {
  const sound = looks.filter(({ isFaulty }) => !isFaulty);
  const kinds = (["superblock", "inodes", "directory", "index", "free", "unused"] as const)
    .map((role): [string, Look?] => [role, sound.find((look) => look.role === role)]);
  const files = [...model.files.peek().values()].filter(({ inode, blocks }) => inode > 0 && blocks.length > 0)
    .map(({ inode, name }): [string, Look?] => [name, { role: "data", owner: inode }]);
  const more = files.length - LEGEND.mostFiles;
  const items: [string, Look?][] = [
    ...kinds,
    ["finding", looks.find(({ isFaulty }) => isFaulty)],
    ...files.slice(0, LEGEND.mostFiles),
  ];
  return [
    ...items.filter(([, look]) => look),
    ...more > 0 ? [[`and ${grouped(more)} more`] as [string]] : [],
  ];
}

/** The shapes of the map in the inspector. */
function cellOf(look: Look, { x, y, cell }: { x: number; y: number; cell: number }): JSX.Element {
  const { role, isFaulty } = look;
  const [side, colour] = [cell * 8 / 9, plainColour(colourOf(look, false))];
  const square = (inset: number, paint: Record<string, string | number>) => {
    const [left, top, size] = [x + inset, y + inset, side - 2 * inset].map((length) => length.toFixed(1));
    return <rect x={left} y={top} width={size} height={size} {...paint} />;
  };
  if (isFaulty) {
    const half = side / 2;
    const cross = `M${x + side / 4} ${y + side / 4}l${half} ${half}m0 ${-half}l${-half} ${half}`;
    return <g>{square(0, { fill: FAULT })}{line(cross, COLOURS.paper, side / 8)}</g>;
  }
  if (role === "free") return square(side / 4.5, { fill: colour });
  if (role === "index") return square(side / 8, { fill: "none", stroke: colour, "stroke-width": side / 4 });
  if (role === "unused") {
    const outline = square(side / 16, { fill: "none", stroke: colour, "stroke-width": side / 8 });
    return <g>{outline}{line(`M${x} ${y + side}l${side} ${-side}`, colour, side / 8)}</g>;
  }
  const letter = cell >= 12 && LETTERS[role];
  const middle = { x: x + side / 2, y: y + side / 2 };
  return (
    <g>
      {square(0, { fill: colour })}
      {letter && <Label {...middle} size={Math.round(side * 0.75)} text={letter} {...ON_COLOUR} />}
    </g>
  );
}
