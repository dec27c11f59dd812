// Tables for a narrow terminal, which would otherwise break their lines anywhere, even within a number.

import { columnWidths, type Row, table } from "../text/mod.ts";
import { paragraph, SPACE, USUAL_COLUMNS, withCommas } from "../text/wrap.ts";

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
    return paragraph(values.join("  ").split(SPACE), { columns, lead: `${lead}  ` });
  }).join("");
}

interface TableShape {
  header: Row;
  columns: number | undefined;
  /** For a table that is printed in pieces: the widths of all its columns, and whether this is a later piece. */
  widths?: readonly number[];
  isContinued?: boolean;
}

/** A table if it fits, with its columns closer together if need be. Otherwise each row labels its own values. */
export function records(rows: readonly Row[], { header, columns, widths, isContinued }: TableShape): string {
  const all = isContinued ? rows : [header, ...rows];
  const needed = columnWidths(all, widths);
  const widthWith = (gap: number) => needed.reduce((sum, width) => sum + gap + width);
  if (!isNarrow(columns) || widthWith(2) <= columns) return table(all, needed);
  if (widthWith(1) <= columns) return table(all, needed, " ");
  const labelled = (row: Row) =>
    withCommas(row.flatMap((cell, i) => cell === "" ? [] : [`${header[i] ?? ""} ${cell}`.trim()]))
      .flatMap((text) => text.length + 2 > columns ? text.split(" ") : text);
  return rows.map((row) => paragraph(labelled(row), { columns, indent: 2 })).join("");
}
