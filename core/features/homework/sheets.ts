// Writes sheets: any rows as CSV, and marks in the form that a gradebook imports.

// Its other build needs Node's Buffer.
import { stringify } from "csv-stringify/browser/esm/sync";
import type { RosterForm } from "./roster.ts";
import { CANVAS_HEADERS, type ColumnRole, roleOf } from "./roster_columns.ts";

const BYTE_ORDER_MARK = "\ufeff";

/** Canvas takes a column with these words, in these capitals, for one of its totals. */
const CANVAS_TOTAL = /(Current|Final|Override) (Score|Points|Grade|Status)/;

/** Excel needs the byte order mark to read accents, and an apostrophe in front of what looks like a formula. */
export function csvOf(
  rows: (string | number | null | undefined)[][],
  { isForEyes = false }: { isForEyes?: boolean } = {},
): string {
  return (isForEyes ? "" : BYTE_ORDER_MARK) + stringify(rows, {
    record_delimiter: isForEyes ? "unix" : "windows",
    escape_formulas: true,
    quoted_match: /[;\t\r\n]/, // some countries' Excel splits at semicolons
  });
}

export function gradebookOf(
  { form, title, outOf, rows }: {
    form: RosterForm;
    title: string;
    outOf: number;
    rows: { cells: string[]; mark: number | undefined }[];
  },
  options?: { isForEyes?: boolean },
): string {
  if (form.kind !== "canvas") {
    const marks = rows.map(({ cells, mark }) => [...form.columns.map((_, at) => cells[at]), mark]);
    return csvOf([[...form.columns, title], ...marks], options);
  }
  const given = form.columns.map(roleOf);
  const roles = canvasRoles(given);
  const isReserved = CANVAS_TOTAL.test(title) || Object.values(CANVAS_HEADERS).includes(title);
  const sheet = csvOf([
    [...roles.map((role) => CANVAS_HEADERS[role]), isReserved ? title.toLowerCase() : title],
    ["Points Possible", ...roles.slice(1).map(() => ""), outOf],
    ...rows.map(({ cells, mark }) => [...roles.map((role) => cells[given.indexOf(role)]), mark]),
  ], options);
  // Canvas looks for "Student" within the first cell, but "LastName" must be all of it.
  return roles[0] === "last" ? sheet.replace(BYTE_ORDER_MARK, "") : sheet;
}

/** Canvas counts the columns up to "Section", and knows some only after others. Those that lack stay empty. */
function canvasRoles(given: (ColumnRole | undefined)[]): ColumnRole[] {
  const among = (...roles: ColumnRole[]): ColumnRole[] => roles.filter((role) => given.includes(role));
  const names: ColumnRole[] = among("last", "first").length === 2 ? ["last", "first"] : ["name"];
  const sis: ColumnRole[] = among("number", "integration", "account").length > 0
    ? ["number", "login", ...among("integration", "account")]
    : among("login");
  return [...names, "id", ...sis, "section"];
}
