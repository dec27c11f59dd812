// Turns the file that an instructor gives into a roster, or says what is wrong with it.

import { UsageError } from "../../shell/errors.ts";
import { fileText, sourceText } from "../../text/file_text.ts";
import { grouped, quote } from "../../text/mod.ts";
import { type Listed, MAX_STUDENTS, type RosterForm } from "./roster.ts";
import { type ColumnRole, roleOf } from "./roster_columns.ts";
import { fullNameKey, idKey } from "./roster_keys.ts";
import { readList } from "./roster_list.ts";
import {
  findHeader,
  readTable,
  refuseLine,
  refuseRounded,
  type RosterRow,
  type RosterTable,
} from "./roster_table.ts";

export const MAX_ROSTER_BYTES = 4_000_000;

/** Notes in a gradebook may have several lines. */
const MAX_LINES = 10 * MAX_STUDENTS;
const LONGEST_CELL = 250;
const TOO_MANY = `the limit for a roster is ${grouped(MAX_STUDENTS)} students`;
const SAVE_AS = 'in Excel, save it as "CSV UTF-8"';

export function readRoster(bytes: Uint8Array): { form: RosterForm; students: Listed[] } {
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
  return readList(
    lines.filter(({ number }) => number > header.line),
    header.cells[0].replaceAll('"', "").trim(),
  );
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
