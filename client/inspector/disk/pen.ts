// What the map is painted with. A canvas has such a pen, and so has a figure.

export type Pen =
  & Pick<CanvasRenderingContext2D, "fillStyle" | "strokeStyle" | "lineWidth" | "globalAlpha" | "font">
  & Pick<CanvasRenderingContext2D, "textAlign" | "fillText" | "clearRect" | "fillRect" | "strokeRect">
  & Pick<CanvasRenderingContext2D, "beginPath" | "moveTo" | "lineTo" | "save" | "restore" | "transform">
  & {
    roundRect(x: number, y: number, width: number, height: number, radius: number): void;
    setTransform(...matrix: Parameters<CanvasTransform["transform"]>): void;
    fill(): void;
    stroke(): void;
  };

/** For each canvas, how to paint what it shows once more, in the light theme. Its pixels are of no use to an SVG. */
export const lightPaintings = new WeakMap<HTMLCanvasElement, (pen: Pen) => void>();
