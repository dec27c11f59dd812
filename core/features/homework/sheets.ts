// The sheets of a lab: all results, the marks in the form that a gradebook imports, and the links for a mail merge.

// Its other build needs Node's Buffer.
import { stringify } from "csv-stringify/browser/esm/sync";
import type { SheetKind } from "./frames.ts";
import type { Homework } from "./homework.ts";
import { type Lab, questionCount, subjectOf } from "./records.ts";
import { reportOn, rowOf } from "./report.ts";
import { CANVAS_HEADERS, type ColumnRole, roleOf, type RosterForm } from "./roster.ts";
import type { Roll, Student } from "./students.ts";

const WITHOUT_ROSTER: RosterForm = { kind: "list", columns: ["Student"] };

const BYTE_ORDER_MARK = "\ufeff";

/** Canvas takes a column with these words, in these capitals, for one of its totals. */
const CANVAS_TOTAL = /(Current|Final|Override) (Score|Points|Grade|Status)/;

type SheetCell = string | number | null | undefined;

interface Gradebook {
  form: RosterForm;
  title: string;
  outOf: number;
  rows: { cells: string[]; mark?: number }[];
}

export function sheetOf(
  kind: SheetKind,
  { homework, lab, roll, isForEyes }: { homework: Homework; lab: Lab; roll: Roll; isForEyes?: boolean },
): string {
  if (kind === "csv") return csvOf(resultsOf(lab, roll), isForEyes);
  const form = lab.roster?.form ?? WITHOUT_ROSTER;
  const members = membersOf(lab, roll);
  if (kind === "links") {
    const rows = members.map(({ cells, student }) => [...cells, student && homework.linkTo(lab, student)]);
    return csvOf([[...form.columns, "Link"], ...rows], isForEyes);
  }
  const markOf = (student?: Student) => student && rowOf(student, lab).rightInTheEnd;
  const rows = members.map(({ cells, student }) => ({ cells, mark: markOf(student) }));
  return gradebookOf({ form, title: lab.name, outOf: questionCount(lab), rows }, isForEyes);
}

/** Someone whose record cannot be read still has a row. A gradebook refuses a row of someone who has left. */
function membersOf(lab: Lab, { students }: Roll): { cells: string[]; student?: Student }[] {
  if (!lab.roster) return students.map((student) => ({ cells: [student.name], student }));
  const byId = new Map(students.map((student) => [student.id, student]));
  return lab.roster.students.filter(({ isDropped }) => !isDropped)
    .map(({ id, cells }) => ({ cells, student: byId.get(id) }));
}

function resultsOf(lab: Lab, roll: Roll): SheetCell[][] {
  const { count, rows, problems } = reportOn(lab, roll);
  const questions = Array.from({ length: count }, (_, i) => `Q${i + 1} ${subjectOf(lab, i + 1)}`);
  const head = ["Student", "Done", "Out of", "Right at first try", "Right in the end", "Last answer (UTC)"];
  const results = rows.map((row) => [
    row.student,
    row.done,
    count,
    row.rightAtFirst,
    row.rightInTheEnd,
    row.latest?.slice(0, 19).replace("T", " "),
    ...row.marks.map((mark) => mark === null ? null : Number(mark)),
    row.mistakes.join(" "),
    row.identifier,
    row.late,
    row.isDropped ? "yes" : null,
  ]);
  const blanks = Array(head.length + count - 1);
  const unread = problems.map((problem) => ["(unreadable)", ...blanks, problem, "", "", ""]);
  const tail = ["Mistakes", "Identifier", "Late answers", "Dropped"];
  return [[...head, ...questions, ...tail], ...results, ...unread];
}

/** Excel needs the byte order mark to read accents, and an apostrophe in front of what looks like a formula. */
export function csvOf(rows: SheetCell[][], isForEyes = false): string {
  return (isForEyes ? "" : BYTE_ORDER_MARK) + stringify(rows, {
    record_delimiter: isForEyes ? "unix" : "windows",
    escape_formulas: true,
    quoted_match: /[;\t\r\n]/, // some countries' Excel splits at semicolons
  });
}

export function gradebookOf({ form, title, outOf, rows }: Gradebook, isForEyes = false): string {
  if (form.kind !== "canvas") {
    const marks = rows.map(({ cells, mark }) => [...form.columns.map((_, at) => cells[at]), mark]);
    return csvOf([[...form.columns, title], ...marks], isForEyes);
  }
  const given = form.columns.map(roleOf);
  const roles = canvasRoles(given);
  const isReserved = CANVAS_TOTAL.test(title) || Object.values(CANVAS_HEADERS).includes(title);
  const sheet = csvOf([
    [...roles.map((role) => CANVAS_HEADERS[role]), isReserved ? title.toLowerCase() : title],
    ["Points Possible", ...roles.slice(1).map(() => ""), outOf],
    ...rows.map(({ cells, mark }) => [...roles.map((role) => cells[given.indexOf(role)]), mark]),
  ], isForEyes);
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
