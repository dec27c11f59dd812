// Tables for a narrow terminal, which would otherwise break their lines anywhere, even within a number.

import { columnWidths, type Row, table } from "../text/mod.ts";
import { USUAL_COLUMNS } from "../text/wrap.ts";

/** Without a width, as for a pipe, and on a wide terminal, a table is left as it is. */
function isNarrow(columns: number | undefined): columns is number {
  return columns !== undefined && columns < USUAL_COLUMNS;
}

/** Each row is a label and its values. What is too long goes on below the start of the first value. */
export function fields(rows: readonly Row[], columns?: number): string {
  if (!isNarrow(columns)) return table(rows);
  const [width] = columnWidths(rows);
  return rows.map(([label, ...values]) => {
    const lead = typeof label === "number" ? `${label}`.padStart(width) : label.padEnd(width);
    return flow([`${lead} `, ...values.join("  ").split(/ (?! )/)], { columns, indent: width + 2 });
  }).join("");
}

interface Shape {
  header: Row;
  columns: number | undefined;
  /** For a table that is printed in pieces: the widths of all its columns, and whether this is a later piece. */
  widths?: readonly number[];
  isContinued?: boolean;
}

/** A table if it fits, with its columns closer together if need be. Otherwise each row labels its own values. */
export function records(rows: readonly Row[], { header, columns, widths, isContinued }: Shape): string {
  const all = isContinued ? rows : [header, ...rows];
  const needed = columnWidths(all, widths);
  const widthWith = (gap: number) => needed.reduce((sum, width) => sum + gap + width);
  if (!isNarrow(columns) || widthWith(2) <= columns) return table(all, needed);
  if (widthWith(1) <= columns) return closeTable(all, needed);
  const labelled = (row: Row) =>
    row.flatMap((cell, i) => cell === "" ? [] : [`${header[i] ?? ""} ${cell}`.trim()])
      .map((text, i, { length }) => i < length - 1 ? `${text},` : text)
      .flatMap((text) => text.length + 2 > columns ? text.split(" ") : text);
  return rows.map((row) => flow(labelled(row), { columns, indent: 2 })).join("");
}

/** With one space between its columns. */
function closeTable(rows: readonly Row[], widths: readonly number[]): string {
  const padded = (cell: Row[number], i: number) =>
    typeof rows.at(-1)![i] === "number" ? `${cell}`.padStart(widths[i]) : `${cell}`.padEnd(widths[i]);
  return rows.map((row) => `${row.map(padded).join(" ").trimEnd()}\n`).join("");
}

/** Fills lines with pieces, and never breaks one. */
function flow(
  [first, ...others]: string[],
  { columns, indent }: { columns: number; indent: number },
): string {
  const lines = [first];
  for (const piece of others) {
    if (lines.at(-1)!.length + 1 + piece.length <= columns) lines[lines.length - 1] += ` ${piece}`;
    else lines.push(" ".repeat(Math.min(indent, Math.max(0, columns - piece.length))) + piece);
  }
  return lines.map((line) => `${line.trimEnd()}\n`).join("");
}
