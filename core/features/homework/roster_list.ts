// Reads a plain list: on each line a name, an e-mail or a number, or several of these.

import { quote } from "../../text/mod.ts";
import type { ColumnRole } from "./roster_columns.ts";
import {
  refuseLine,
  refuseRounded,
  type RosterLine,
  type RosterRow,
  type RosterTable,
} from "./roster_table.ts";

const LONGEST_LINE = 500;
const ROLES: ColumnRole[] = ["name", "number", "email"];
const EMAIL = /(?<![^\s,;<>()])[^\s,;<>()]+@[^\s,;<>()]+/g;
/** A cell of digits, or a word with at least four in a row. */
const NUMBER = /(?<=(?:^|[,;\t]) *)\d+(?= *(?:$|[,;\t]))|(?<![^\s,;(])[\w-]*\d{4}[\w-]*(?![^\s,;)])/g;
const BULLET = /^\s*(\d+[.)]|[-*•])\s+/;
const ADD_HEADER = "start the file with a header in English, such as Name,Email";

/** `header` is that of the names, if the list has one. */
export function readList(lines: RosterLine[], header?: string): RosterTable {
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
