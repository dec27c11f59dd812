// The Disk view as a figure. It is traced from the view itself, so the two cannot differ.

import { signal } from "@preact/signals";
import { render } from "preact";
import { lightPaintings } from "../inspector/disk/pen.ts";
import { type Choices, Inspector } from "../inspector/inspector.tsx";
import type { Model } from "../inspector/model.ts";
import { type Figure, FONTS } from "./svg.tsx";
import { trace } from "./tracing.tsx";

const PICTURES = ".disk > .row > p, .map, .legend, .readout, .inode-tree > div";
const LEFT_OUT = ".disk-tools, .button, .invitation, .findings";

const UNSEEN = "position:fixed;left:0;top:0;visibility:hidden;display:flex;flex-direction:column";
const ON_PAPER =
  `color-scheme:light;color:var(--text);font-family:var(--sans);--sans:${FONTS.sans};--mono:${FONTS.mono}`;
const SIZE_WITHOUT_INSPECTOR = "width:54rem;height:44rem";

/** The view measures itself and then its map, and each takes a frame to notice and one to draw. */
const FRAMES_TO_SETTLE = 5;

export async function diskMapFigure(model: Model, { filterText, likeness }: Choices): Promise<Figure> {
  const onShow = document.querySelector(".inspector .disk");
  if (onShow) return figureOf(onShow);

  // A second inspector turns to the tab, because the user's would lose its highlight and its scrolling.
  const holder = Object.assign(document.createElement("div"), { className: "inspector", inert: true });
  holder.style.cssText = `${UNSEEN};${sizeOfInspector()}`;
  document.body.append(holder);
  try {
    const props = likeness ?? { model, own: [], onDownload: () => {} };
    const choices: Choices = {
      tab: signal("Disk"),
      filterText,
      file: signal(likeness?.initialSelection?.file?.inode),
    };
    render(<Inspector {...props} choices={choices} />, holder);
    for (let frame = 0; frame < FRAMES_TO_SETTLE; frame++) await new Promise(requestAnimationFrame);
    return figureOf(holder.querySelector(".disk")!);
  } finally {
    render(null, holder);
    holder.remove();
  }
}

/** From its tabs to the end of its view. */
function sizeOfInspector(): string {
  const [tabs, view] = [".inspector-bar", ".inspector .view"]
    .map((selector) => document.querySelector(selector)?.getBoundingClientRect());
  return tabs && view ? `width:${view.width}px;height:${view.bottom - tabs.top}px` : SIZE_WITHOUT_INSPECTOR;
}

/** A copy is traced, which has the figure's colours and fonts and is not scrolled. */
function figureOf(view: Element): Figure {
  const copy = view.cloneNode(true) as HTMLElement;
  const canvases = view.querySelectorAll("canvas");
  copy.querySelectorAll("canvas").forEach((each, i) =>
    lightPaintings.set(each, lightPaintings.get(canvases[i])!)
  );
  for (const each of copy.querySelectorAll(LEFT_OUT)) each.remove();
  copy.querySelector(".readout")!.classList.remove("clip");
  copy.normalize();
  copy.style.cssText = `${UNSEEN};${ON_PAPER};width:${view.getBoundingClientRect().width}px`;
  view.after(copy);
  try {
    const pictures = [...copy.querySelectorAll(PICTURES)];
    const boxes = pictures.map((picture) => picture.getBoundingClientRect());
    const margin = boxes[0].left;
    return {
      width: Math.ceil(Math.max(...boxes.map(({ right }) => right)) + margin),
      height: Math.ceil(Math.max(...boxes.map(({ bottom }) => bottom)) + margin / 2),
      title: "The disk",
      content: pictures.map(trace),
    };
  } finally {
    copy.remove();
  }
}
