// The lines between two columns of boxes.

import type { JSX } from "preact";
import { classes, tinted } from "../../ui/widgets.tsx";

export interface Wire {
  key: string;
  tid: number;
  /** The heights of its ends, in em. */
  from: number;
  to: number;
  isLit: boolean | undefined;
}

/** `waits` bends each line back to the side that it came from. */
export function Wires({ wires, waits }: { wires: Wire[]; waits?: boolean }): JSX.Element {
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
