// Turns the file that an instructor gives into a roster, or says what is wrong with it. The file is a table with a
// header, such as a gradebook's export, or a plain list with a name, an e-mail or a number in each line.

import { UsageError } from "../../shell/errors.ts";
import { fileText, sourceText } from "../../text/file_text.ts";
import { grouped, quote } from "../../text/mod.ts";
import { fullNameKey, idKey } from "./names.ts";
import {
  CANVAS_HEADERS,
  type ColumnRole,
  type Listed,
  MAX_STUDENTS,
  roleOf,
  type Roster,
  type RosterForm,
} from "./roster.ts";

export const MAX_ROSTER_BYTES = 4_000_000;

/** Notes in a gradebook may have several lines. */
const MAX_LINES = 10 * MAX_STUDENTS;
const LONGEST_CELL = 250;
const TOO_MANY = `the limit for a roster is ${grouped(MAX_STUDENTS)} students`;
const SAVE_AS = 'in Excel, save it as "CSV UTF-8"';

/** Moodle offers all four. */
const DELIMITERS = [",", ";", "\t", ":"];
const LONGEST_TITLE = 20;
const MOST_HEADERS = 50;
/** As in Excel. */
const MOST_COLUMNS = 16_384;

const LONGEST_LINE = 500;
/** The columns that a plain list is read into. */
const ROLES: ColumnRole[] = ["name", "number", "email"];
const EMAIL = /(?<![^\s,;<>()])[^\s,;<>()]+@[^\s,;<>()]+/g;
/** A cell of digits, or a word with at least four in a row. */
const NUMBER = /(?<=(?:^|[,;\t]) *)\d+(?= *(?:$|[,;\t]))|(?<![^\s,;(])[\w-]*\d{4}[\w-]*(?![^\s,;)])/g;
const BULLET = /^\s*(\d+[.)]|[-*•])\s+/;
const ADD_HEADER = "start the file with a header in English, such as Name,Email";

interface RosterLine {
  number: number;
  text: string;
}

interface RosterRow {
  line: number;
  cells: string[];
}

/** Only the identifying columns, and only the rows of students. */
interface RosterTable extends RosterForm {
  roles: ColumnRole[];
  rows: RosterRow[];
}

interface Header {
  line: number;
  delimiter: string;
  cells: string[];
}

export function readRoster(bytes: Uint8Array): Roster {
  const table = tableOf(textOf(bytes));
  const { kind, columns } = table;
  if (columns.some(({ length }) => length > LONGEST_CELL)) throw new UsageError("the header is too long");
  const students: Listed[] = [];
  const lineOfId = new Map<string, number>();
  for (const row of table.rows) {
    const student = studentOf(row, table);
    // Canvas adds this one for its Student View.
    if (kind === "canvas" && !student.ids.number && fullNameKey(student.name) === "teststudent") continue;
    for (const [idKind, id] of Object.entries(student.ids)) {
      const key = `${idKind} ${idKey(id)}`;
      if (lineOfId.has(key)) refuseLine(row.line, `has ${quote(id)}, as line ${lineOfId.get(key)} does`);
      lineOfId.set(key, row.line);
    }
    if (students.push(student) > MAX_STUDENTS) refuseLine(row.line, `is one too many: ${TOO_MANY}`);
  }
  if (students.length === 0) throw new UsageError("the roster has no students");
  return { form: { kind, columns }, students };
}

/** Another encoding is not guessed, since Excel's differs by country and a wrong guess misspells names. */
function textOf(bytes: Uint8Array): string {
  if (bytes.length > MAX_ROSTER_BYTES) {
    throw new UsageError(`the limit for a roster is ${MAX_ROSTER_BYTES / 1e6} MB`);
  }
  const text = fileText(bytes);
  if (text !== undefined) return text.replace(/\r\n?/g, "\n");
  const garbled = sourceText(bytes);
  if (garbled.includes("\0")) throw new UsageError(`this is a workbook, or otherwise not text; ${SAVE_AS}`);
  const line = garbled.slice(0, garbled.indexOf("\ufffd")).split(/\r\n?|\n/).length;
  refuseLine(line, `is not UTF-8 text; ${SAVE_AS}`);
}

function tableOf(text: string): RosterTable {
  const all = text.split("\n").map((line) => /[^\s,;]/.test(line) ? line : "");
  const lines = all.flatMap((text, at) => text ? [{ number: at + 1, text }] : []);
  if (lines.length > MAX_LINES) throw new UsageError(`the file has too many lines: ${TOO_MANY}`);
  const header = findHeader(lines);
  if (!header) return readList(lines);
  if (header.cells.length > 1 || roleOf(header.cells[0]) !== "name") return readTable(all.join("\n"), header);
  const below = lines.filter(({ number }) => number > header.line);
  return readList(below, header.cells[0].replaceAll('"', "").trim());
}

function studentOf({ line, cells }: RosterRow, { kind, roles }: RosterTable): Listed {
  if (cells.some(({ length }) => length > LONGEST_CELL)) {
    refuseLine(line, `has a cell of more than ${LONGEST_CELL} characters`);
  }
  refuseRounded(line, cells.join(" "));
  const cell = (role: ColumnRole): string => {
    const text = (cells[roles.indexOf(role)] ?? "").replace(/[\s\p{Cc}\p{Bidi_Control}]+/gu, " ").trim();
    return /[\p{L}\p{N}]/u.test(text) ? text : "";
  };
  const ids = Object.fromEntries(
    Object.entries({
      canvas: kind === "canvas" ? cell("id") : "",
      number: cell(kind === "canvas" || roles.includes("number") ? "number" : "id"),
      integration: cell("integration"),
      login: cell("login"),
      email: cell("email"),
    }).filter(([, id]) => id),
  );
  if (ids.email && !ids.email.includes("@")) {
    refuseLine(line, `has ${quote(ids.email)} in place of an e-mail`);
  }
  // "Name" beside "Surname" is the first name.
  const parts = roles.includes("last")
    ? [cell(roles.includes("first") ? "first" : "name"), cell("last")]
    : [];
  const name = parts.join(" ").trim() || cell("name") || cell("first") || ids.email || Object.values(ids)[0];
  if (!name) refuseLine(line, "has no name, e-mail or number");
  if (kind !== "list" && Object.keys(ids).length === 0) {
    refuseLine(line, `has no identifier for ${quote(name)}, which the gradebook needs`);
  }
  return { name: name.normalize(), ...(ids.email && { email: ids.email }), ids, cells };
}

function refuseRounded(line: number, text: string): void {
  const [rounded] = text.match(/\b\d([.,]\d+)?E\+\d+\b(?!@)/i) ?? [];
  if (!rounded) return;
  refuseLine(line, `has ${rounded}, where Excel has rounded an identifier; use the file as it was exported`);
}

function refuseLine(line: number, cause: string): never {
  throw new UsageError(`line ${line} ${cause}`);
}

/** Of the first lines, the one with the most known headers. What stands above it is a title. */
function findHeader(lines: RosterLine[]): Header | undefined {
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

function readTable(text: string, header: Header): RosterTable {
  const [{ cells: headers }, ...rows] = rowsOf(text, header);
  const isPoints = ({ cells }: RosterRow) => cells.some((cell) => /^\s*points possible\s*$/i.test(cell));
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
  const isStudent = ({ cells }: RosterRow): boolean => !["", columns.join("")].includes(cells.join(""));
  return { kind, columns, roles: kept.map((at) => roles[at]!), rows: students.filter(isStudent) };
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

/** `header` is that of the names, if the list has one. */
function readList(lines: RosterLine[], header?: string): RosterTable {
  const rows = lines.map(rowOf);
  if (!header && startsWithTitle(rows)) {
    refuseLine(rows[0].line, `looks like a title; delete it, or put the header Name above the first student`);
  }
  const isUsed = ROLES.map((_, at) => rows.some(({ cells }) => cells[at]));
  const used = <T>(all: T[]): T[] => all.filter((_, at) => isUsed[at]);
  return {
    kind: "list",
    columns: used([header ?? "Student", "ID number", "Email address"]),
    roles: used(ROLES),
    rows: rows.map(({ line, cells }) => ({ line, cells: used(cells) })),
  };
}

function rowOf({ number: line, text }: RosterLine): RosterRow {
  if (text.length > LONGEST_LINE) refuseLine(line, "is too long for one student");
  refuseRounded(line, text);
  const plain = text.replace(BULLET, "").replace(/"("?)/g, "$1");
  const emails = plain.match(EMAIL) ?? [];
  const rest = plain.replace(EMAIL, "");
  const numbers = rest.match(NUMBER) ?? [];
  const parts = rest.replace(NUMBER, "").replace(/<\s*>|\(\s*\)/g, "").split(/[,;\t]/)
    .map((part) => part.trim()).filter((part) => /[\p{L}\p{N}]/u.test(part));
  const isName = parts.every((part, at) => (at < 2 ? /\p{L}/u : /^([js]r\.?|[iv]+)$/i).test(part));
  if (!isName || emails.length > 1 || numbers.length > 1) {
    refuseLine(line, `is not one student's name, e-mail and number: ${quote(text)}; ${ADD_HEADER}`);
  }
  return { line, cells: [parts.join(", "), numbers[0] ?? "", emails[0] ?? ""] };
}

/** Without a header, a title or an unknown header shows only by being unlike the lines below it. */
function startsWithTitle(rows: RosterRow[]): boolean {
  if (rows.length < 2) return false;
  const hasId = ({ cells: [, number, email] }: RosterRow): boolean => Boolean(number || email);
  const isWordy = ({ cells: [name] }: RosterRow): boolean => /[\d:]|\b(roster|list)\b/i.test(name);
  const firstWithId = rows.findIndex(hasId);
  return (isWordy(rows[0]) && !isWordy(rows.at(-1)!)) ||
    (firstWithId > 0 && firstWithId < rows.length / 2 && rows.slice(firstWithId).every(hasId));
}
