// Where the terminals go: beside the inspector, or in a row above it if only that puts them side by side.

/** In rem: a terminal of about 40 columns with its gap, and a window with room for two rows of panels. */
const PANE_WIDTH = 27;
const LEAST_HEIGHT = 48;

/** In pixels. A narrower page is one column, which scrolls. */
const LEAST_WIDTH = 860;

export interface Arrangement {
  side: "left" | "top";
  /** The terminals' share of the width or the height, in percent. */
  share: number;
}

export function arrange(
  panes: number,
  { width, height, rem }: { width: number; height: number; rem: number },
): Arrangement {
  const share = panes > 1 && width >= 1700 ? 50 : 40;
  const needed = panes * PANE_WIDTH * rem;
  const fitsOnlyAbove = panes > 1 && needed > width * share / 100 && needed <= width;
  const hasRoom = width >= LEAST_WIDTH && height >= LEAST_HEIGHT * rem;
  return fitsOnlyAbove && hasRoom ? { side: "top", share: 35 } : { side: "left", share };
}
