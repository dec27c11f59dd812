// The two drawings as figures. Each is traced from an unseen copy of its view, so the two cannot differ.

import { type JSX, render } from "preact";
import type { Choices } from "../inspector/choices.ts";
import { lightShapes } from "../inspector/disk/shapes.ts";
import { DiskPanel } from "../inspector/disk/view.tsx";
import type { Model } from "../inspector/model.ts";
import { Drawing, Headings } from "../inspector/open_files/drawing.tsx";
import { DENSE, layOutToFit } from "../inspector/open_files/layout.ts";
import type { Scene } from "../inspector/open_files/scene.ts";
import { classes } from "../ui/widgets.tsx";
import { type Figure, FONTS } from "./svg.tsx";
import { trace } from "./tracing.ts";

const PICTURES_OF_DISK = ".disk > .row > p, .map, .legend, .readout, .inode-tree > div";
const LEFT_OUT_OF_DISK = ".disk-tools, .button, .invitation, .findings";

/** The Disk view measures itself and then its map, and each takes a frame to notice and one to draw. */
const FRAMES_TO_SETTLE = 5;

/** All of the scene, however little of it the user's window has room for. */
export function openFilesFigure(scene: Scene, model: Model): Promise<Figure> {
  const layout = layOutToFit(scene);
  const view = (
    <div class={classes("open-files", layout.metrics === DENSE && "dense")}>
      <Headings scene={scene} />
      <div>
        <Drawing layout={layout} backdrop={{ model, metrics: layout.metrics, own: [] }} />
      </div>
    </div>
  );
  return unseen(view, "width:64rem", (holder) =>
    figureOf(holder.firstElementChild!, ".columns", (copy) => {
      // In a slide program, whose fonts differ, a word stays with its number only if they are one text.
      for (const each of copy.querySelectorAll(".fd, .seek, .count")) each.replaceChildren(each.textContent);
      for (const icon of copy.querySelectorAll(".waiting .icon")) icon.outerHTML = "<small>waits in</small>";
    }));
}

export async function diskMapFigure(model: Model, choices: Choices): Promise<Figure> {
  const figureIn = (holder: Element) =>
    figureOf(holder.querySelector(".disk")!, PICTURES_OF_DISK, (copy) => {
      for (const each of copy.querySelectorAll(LEFT_OUT_OF_DISK)) each.remove();
      copy.querySelector(".readout")!.classList.remove("clip");
    });
  const onShow = document.querySelector(".inspector .view");
  if (onShow?.querySelector(".disk")) return figureIn(onShow);
  // The user's inspector would lose its highlight and its scrolling if it turned to that tab.
  const room = onShow?.getBoundingClientRect();
  const size = room ? `width:${room.width}px;height:${room.height}px` : "width:54rem;height:41rem";
  return await unseen(<DiskPanel model={model} choices={choices} />, size, figureIn);
}

async function unseen(view: JSX.Element, size: string, use: (holder: Element) => Figure): Promise<Figure> {
  const holder = Object.assign(document.createElement("div"), {
    className: "inspector on-paper",
    inert: true,
  });
  holder.style.cssText = size;
  document.body.append(holder);
  try {
    render(<div class="view">{view}</div>, holder);
    for (let frame = 0; frame < FRAMES_TO_SETTLE; frame++) await new Promise(requestAnimationFrame);
    return use(holder.firstElementChild!);
  } finally {
    render(null, holder);
    holder.remove();
  }
}

/** A copy is traced, which has the figure's colours and fonts and is not scrolled. `parts` selects what is drawn. */
function figureOf(view: Element, parts: string, prepare: (copy: HTMLElement) => void): Figure {
  const copy = view.cloneNode(true) as HTMLElement;
  const canvases = view.querySelectorAll("canvas");
  copy.querySelectorAll("canvas").forEach((each, i) => lightShapes.set(each, lightShapes.get(canvases[i])!));
  prepare(copy);
  copy.normalize();
  copy.classList.add("on-paper");
  copy.style.cssText =
    `--sans:${FONTS.sans};--mono:${FONTS.mono};width:${view.getBoundingClientRect().width}px`;
  view.after(copy);
  try {
    const pictures = [...copy.querySelectorAll(parts)];
    const boxes = pictures.map((picture) => picture.getBoundingClientRect());
    const margin = boxes[0].left;
    return {
      width: Math.ceil(Math.max(...boxes.map(({ right }) => right)) + margin),
      height: Math.ceil(
        Math.max(...boxes.map(({ bottom }) => bottom)) + parseFloat(getComputedStyle(copy).fontSize),
      ),
      shapes: pictures.flatMap((picture) => trace(picture)),
    };
  } finally {
    copy.remove();
  }
}
