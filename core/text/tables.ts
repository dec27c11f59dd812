// Rows and bytes in columns.

import { hex } from "./escapes.ts";

export type Row = readonly (string | number)[];

/** How wide each column must be for these rows, and at least as wide as `least` says. */
export function columnWidths(rows: readonly Row[], least: readonly number[] = []): number[] {
  const widths = [...least];
  for (const row of rows) row.forEach((cell, i) => widths[i] = Math.max(widths[i] ?? 0, String(cell).length));
  return widths;
}

/** Rows as lines, with their columns lined up. Numbers go to the right. */
export function table(
  rows: readonly Row[],
  widths: readonly number[] = columnWidths(rows),
  gap = "  ",
): string {
  const isNumeric = (column: number) => typeof rows.at(-1)![column] === "number";
  const line = (row: Row) =>
    row.map((cell, i) => isNumeric(i) ? String(cell).padStart(widths[i]) : String(cell).padEnd(widths[i]));
  return rows.map((row) => `${line(row).join(gap).trimEnd()}\n`).join("");
}

/** Sixteen bytes a line, as `hexdump -C` shows them. `start` is the offset of the first. */
export function hexLines(bytes: Uint8Array, start = 0): string[] {
  const lines: string[] = [];
  for (let at = 0; at < bytes.length; at += 16) {
    const row = Array.from(bytes.subarray(at, at + 16));
    const digits = row.map((byte, i) => (i === 8 ? " " : "") + hex(byte)).join(" ");
    const letters = row.map((byte) => byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : ".");
    lines.push(`${hex(start + at, 8)}  ${digits.padEnd(48)}  |${letters.join("")}|`);
  }
  return lines;
}
