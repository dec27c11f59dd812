// Reads a roster that has a header: a gradebook's export, or an instructor's own table.

import { UsageError } from "../../shell/errors.ts";
import type { RosterForm } from "./roster.ts";
import { CANVAS_HEADERS, type ColumnRole, roleOf } from "./roster_columns.ts";

/** Moodle offers all four. */
const DELIMITERS = [",", ";", "\t", ":"];
const LONGEST_TITLE = 20;
const MOST_HEADERS = 50;
/** As in Excel. */
const MOST_COLUMNS = 16_384;

export interface RosterLine {
  number: number;
  text: string;
}

export interface RosterRow {
  line: number;
  cells: string[];
}

/** Only the identifying columns, and only the rows of students. */
export interface RosterTable extends RosterForm {
  roles: ColumnRole[];
  rows: RosterRow[];
}

export interface Header {
  line: number;
  delimiter: string;
  cells: string[];
}

export function refuseRounded(line: number, text: string): void {
  const [rounded] = text.match(/\b\d([.,]\d+)?E\+\d+\b(?!@)/i) ?? [];
  if (!rounded) return;
  refuseLine(line, `has ${rounded}, where Excel has rounded an identifier; use the file as it was exported`);
}

export function refuseLine(line: number, cause: string): never {
  throw new UsageError(`line ${line} ${cause}`);
}

/** Of the first lines, the one with the most known headers. What stands above it is a title. */
export function findHeader(lines: RosterLine[]): Header | undefined {
  const candidates = lines.slice(0, LONGEST_TITLE + 1).flatMap(({ number, text }) =>
    DELIMITERS.map((delimiter) => {
      const cells = text.split(delimiter, MOST_HEADERS).filter((cell) => cell.trim());
      return { line: number, delimiter, cells, known: new Set(cells.map(roleOf).filter(Boolean)).size };
    })
  );
  return candidates.filter((header) => header.known > 1 || isLoneHeader(header))
    .sort((a, b) => b.known - a.known || b.line - a.line)[0];
}

/** "Name,Grade" is a header, but not "Pat Example, student", "Student, Test" or "Name: OS 1". */
function isLoneHeader({ cells, delimiter }: Header): boolean {
  const first = cells.find((cell) => !/^(#|no\.?)$/i.test(cell)) ?? "";
  return ["name", "id", "number", "login", "email"].includes(roleOf(first) ?? "") &&
    delimiter !== ":" && !/@|, test$/i.test(cells.join());
}

export function readTable(text: string, header: Header): RosterTable {
  const [{ cells: headers }, ...rows] = rowsOf(text, header);
  const isPoints = ({ cells }: RosterRow): boolean =>
    cells.some((cell) => /^\s*points possible\s*$/i.test(cell));
  const roles = headers.map(roleOf);
  const has = (pattern: RegExp): boolean => headers.some((header) => pattern.test(header));
  const kind = roles.includes("id") && (has(/^\s*sis.?(user|login)/i) || rows.slice(0, 3).some(isPoints))
    ? "canvas"
    : roles.includes("first") && has(/^\s*e-?mail.?address/i)
    ? "moodle"
    : "list";
  const kept = [...new Set(roles)].filter((role) => role && (kind !== "canvas" || role in CANVAS_HEADERS))
    .map((role) => roles.indexOf(role));
  const students = rows.filter((row) => !isPoints(row)).map(({ line, cells }) => {
    if (cells.slice(headers.length).some((cell) => cell.trim())) {
      refuseLine(line, "has more cells than the header; put a name with a comma in quotes");
    }
    return { line, cells: kept.map((at) => cells[at]?.trim() ?? "") };
  });
  const columns = kept.map((at) => headers[at].trim());
  // Canvas's row of posting policies is empty in these columns. Joined exports repeat the header.
  const joined = (cells: string[]): string => cells.map((cell) => cell.trim()).join("");
  const noStudent = ["", joined(columns)];
  return {
    kind,
    columns,
    roles: kept.map((at) => roles[at]!),
    rows: students.filter(({ cells }) => !noStudent.includes(joined(cells))),
  };
}

/** Not by csv-parse: one of its builds needs Node's Buffer, and the other `__proto__`, which Deno disables. */
function* rowsOf(text: string, { line, delimiter }: Header): Generator<RosterRow> {
  const cell = new RegExp(
    `(?: *"([^"]*(?:""[^"]*)*)" *|(?! *")([^${delimiter}\\n]*))(${delimiter}|\\n)`,
    "y",
  );
  const rest = `${text.split("\n").slice(line - 1).join("\n")}\n`;
  for (let row: RosterRow = { line, cells: [] }; cell.lastIndex < rest.length;) {
    const [all, quoted, bare, end] = cell.exec(rest) ??
      refuseLine(line, "has a quotation mark that is not closed, or is out of place");
    row.cells.push(bare ?? quoted.replaceAll('""', '"'));
    if (row.cells.length > MOST_COLUMNS) refuseLine(line, "has too many cells");
    line += all.split("\n").length - 1;
    if (end !== "\n") continue;
    if (row.cells.some(Boolean)) yield row;
    row = { line, cells: [] };
  }
}
