// What the shapes on the map mean.

import type { JSX } from "preact";
import type { DiskView } from "../../../core/inspect/views.ts";
import { dark } from "../../ui/preferences.ts";
import { type Look, paintCell } from "./painter.ts";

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

/** Findings and unused blocks are rare, so they are listed only if this disk has some. */
export function Legend({ disk }: { disk: DiskView }): JSX.Element {
  const cell = 36;
  const paint = (look: Look) => (canvas: HTMLCanvasElement | null) => {
    if (canvas) paintCell(canvas.getContext("2d")!, { look, cell, dark: isDark });
  };
  const isDark = dark.value;
  return (
    <ul class="legend" aria-label="Legend">
      {LEGEND.filter(([, look]) =>
        look.isFaulty ? disk.findings.length > 0 : look.role !== "unused" || disk.unused.length > 0
      ).map(([label, look]) => (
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
