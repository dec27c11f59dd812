// Asks which drawing to save and in which format, and saves it as it is at the moment on show.

import { makeFilter } from "../inspector/filter.ts";
import { makeScene } from "../inspector/open_files/scene.ts";
import type { Controls } from "../timeline/controls.ts";
import { ask } from "../ui/dialogs.tsx";
import { fileNameFor, save } from "../ui/save.ts";
import { diskMapFigure, openFilesFigure } from "./drawings.tsx";
import { type Figure, svgOf } from "./svg.tsx";

/** Twice as sharp as a slide needs, even from a phone, but no taller than every browser can draw. */
const PNG = { leastScale: 2, leastLength: 2400, mostHeight: 16_000 };

const DRAWINGS = ["Open files", "Disk map"] as const;

export async function saveFigure({ model: shown, choices }: Controls, own: number[]): Promise<void> {
  if (!shown.peek().disk.peek()) throw new Error("There is nothing to draw yet.");
  let drawing = DRAWINGS[choices.tab.peek() === "Disk" ? 1 : 0];
  const format = await ask({
    title: "Save figure",
    body: (
      <div class="row wrap drawings" role="radiogroup" aria-label="Drawing">
        {DRAWINGS.map((each) => (
          <label key={each} class="row">
            <input
              type="radio"
              name="drawing"
              defaultChecked={each === drawing}
              onChange={() => drawing = each}
            />
            {each}
          </label>
        ))}
      </div>
    ),
    choices: { png: "PNG", svg: "SVG" },
  });
  if (!format) return;
  const model = shown.peek(); // a timeline may have played to its end meanwhile
  if (model.isCovered && drawing === "Disk map") {
    throw new Error("The map is covered until the answer is revealed.");
  }
  const filter = makeFilter(model, choices.filterText.peek());
  const figure = drawing === "Disk map"
    ? await diskMapFigure(model, choices)
    : await openFilesFigure(makeScene(model, { filter, own }), model);
  const svg = svgOf(figure, drawing);
  save(format === "svg" ? svg : await pngOf(svg, figure), fileNameFor(drawing.toLowerCase(), format));
}

async function pngOf(svg: string, { width, height }: Figure): Promise<Blob> {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const wanted = Math.max(PNG.leastScale, Math.ceil(PNG.leastLength / Math.max(width, height)));
  const scale = Math.min(wanted, PNG.mostHeight / height);
  const canvas = new OffscreenCanvas(Math.round(width * scale), Math.round(height * scale));
  canvas.getContext("2d")!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return await canvas.convertToBlob();
}
