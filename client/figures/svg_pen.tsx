// A pen that makes SVG shapes where a canvas would make pixels. It can move and scale, but not turn.

import type { JSX } from "preact";
import type { Pen } from "../inspector/disk/pen.ts";
import { BASELINE, Label, plainColour, rounded } from "./svg.tsx";

type Matrix = Parameters<Pen["transform"]>;
type Rect = Parameters<Pen["fillRect"]>;
type Paint = Record<string, string | number | undefined>;

export class SvgPen implements Pen {
  readonly shapes: JSX.Element[] = [];
  fillStyle = "#000000";
  strokeStyle = "#000000";
  lineWidth = 1;
  globalAlpha = 1;
  font = "10px sans-serif";
  textAlign: CanvasTextAlign = "start";
  #matrix: DOMMatrix;
  #saved: DOMMatrix[] = [];
  #lines = "";
  #rect: Paint | undefined;

  /** `place` leads from the canvas's pixels to the figure. */
  constructor(readonly place: DOMMatrix) {
    this.#matrix = place;
  }

  setTransform(...matrix: Matrix): void {
    this.#matrix = this.place.multiply(new DOMMatrix(matrix));
  }

  transform(...matrix: Matrix): void {
    this.#matrix = this.#matrix.multiply(new DOMMatrix(matrix));
  }

  /** Only the transform is saved. */
  save(): void {
    this.#saved.push(this.#matrix);
  }

  restore(): void {
    this.#matrix = this.#saved.pop()!;
  }

  /** A figure is painted once, so there is nothing to clear. */
  clearRect(): void {}

  beginPath(): void {
    [this.#lines, this.#rect] = ["", undefined];
  }

  moveTo(x: number, y: number): void {
    this.#lines += `M${this.#pointAt(x, y)}`;
  }

  lineTo(x: number, y: number): void {
    this.#lines += `L${this.#pointAt(x, y)}`;
  }

  roundRect(left: number, top: number, across: number, down: number, radius = 0): void {
    const [x, y] = this.#pointAt(left, top);
    const [width, height, rx] = [across, down, radius].map((length) => this.#scaled(length));
    this.#rect = { x, y, width, height, rx: rx || undefined };
  }

  fill(): void {
    this.#add({ fill: plainColour(this.fillStyle) });
  }

  stroke(): void {
    const stroke = plainColour(this.strokeStyle);
    this.#add({ fill: "none", stroke, "stroke-width": this.#scaled(this.lineWidth) });
  }

  fillRect(...rect: Rect): void {
    this.roundRect(...rect);
    this.fill();
  }

  strokeRect(...rect: Rect): void {
    this.roundRect(...rect);
    this.stroke();
  }

  fillText(text: string, left: number, baseline: number): void {
    const [x, y] = this.#pointAt(left, baseline);
    const size = this.#scaled(parseFloat(this.font.replace("bold", "")));
    const label = (
      <Label
        {...{ x, text, size }}
        y={y - size * BASELINE}
        colour={plainColour(this.fillStyle)}
        anchor={this.textAlign === "center" ? "middle" : undefined}
        isBold={this.font.startsWith("bold")}
      />
    );
    this.shapes.push(this.globalAlpha < 1 ? <g opacity={this.globalAlpha}>{label}</g> : label);
  }

  #add(paint: Paint): void {
    if (this.globalAlpha < 1) paint.opacity = this.globalAlpha;
    this.shapes.push(this.#rect ? <rect {...this.#rect} {...paint} /> : <path d={this.#lines} {...paint} />);
  }

  #pointAt(x: number, y: number): number[] {
    return [this.#matrix.e + x * this.#matrix.a, this.#matrix.f + y * this.#matrix.d].map(rounded);
  }

  #scaled(length: number): number {
    return rounded(length * this.#matrix.a);
  }
}
