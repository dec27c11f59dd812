// Where the terminals go: one beside the inspector, and several in a row above it if they fit there.
// Either way a second terminal does not narrow the first, whose lines would then break in mid-word.

/** In rem: a terminal of about 40 columns with its gap, and a window with room for two rows of panels. */
const PANE_WIDTH = 27;
const LEAST_HEIGHT = 48;

/** In pixels. A narrower page is one column, which scrolls. */
export const LEAST_WIDTH = 860;

export interface Arrangement {
  side: "left" | "top";
  /** The terminals' share of the width or the height, in percent. */
  share: number;
}

export function arrange(
  panes: number,
  { width, height, rem, hasEditor, shareOnShow }: {
    width: number;
    height: number;
    rem: number;
    hasEditor?: boolean;
    /** The share that is wanted by what a feature has on show, if anything. */
    shareOnShow?: number;
  },
): Arrangement {
  // The editor and whatever is on show go above the terminals, so they need the whole height.
  if (hasEditor || shareOnShow) return { side: "left", share: shareOnShow ?? 50 };
  const fitsAbove = width >= Math.max(LEAST_WIDTH, panes * PANE_WIDTH * rem) && height >= LEAST_HEIGHT * rem;
  if (panes > 1 && fitsAbove) return { side: "top", share: 35 };
  return { side: "left", share: panes > 3 && width >= 1700 ? 50 : 40 };
}
