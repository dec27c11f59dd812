// Sums up a class's homework: how far each student is, and which mistakes are commonest.

// Its other build needs Node's Buffer.
import { stringify } from "csv-stringify/browser/esm/sync";
import { SystemError } from "../../fs/errors.ts";
import { records } from "../../shell/tables.ts";
import { escapeLine, plural } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
import type { LabFolder } from "./lab_folder.ts";
import {
  type Assignment,
  type LabReport,
  placeAfter,
  type ReportRow,
  type StudentWork,
  topicOf,
} from "./records.ts";

const MISTAKES_SHOWN = 5;

const byName = new Intl.Collator("en", { numeric: true }).compare;

export function reportOn(assignment: Assignment, rows: ReportRow[], problems: string[] = []): LabReport {
  const mistakes = commonestFirst(rows.flatMap(({ mistakes }) => mistakes)).slice(0, MISTAKES_SHOWN)
    .map(([mistake, students]) => ({ mistake, students }));
  return { ...assignment, rows: rows.toSorted((a, b) => byName(a.student, b.student)), mistakes, problems };
}

export function rowOf(assignment: Assignment, { student, attempts }: StudentWork): ReportRow {
  const marks = Array.from(
    { length: assignment.count },
    (_, i) => attempts.find(({ question }) => question === i + 1)?.isRight ?? null,
  );
  const mistakes = attempts.filter(({ isRight }) => !isRight).map(({ misconception, question }) =>
    misconception ?? `Another wrong answer on ${topicOf(assignment, question)}.`
  );
  return {
    student,
    done: placeAfter(attempts).question - 1,
    rightAtFirst: marks.filter(Boolean).length,
    rightInTheEnd: attempts.filter(({ isRight }) => isRight).length,
    marks,
    mistakes: commonestFirst(mistakes).map(([mistake]) => mistake),
    latest: attempts.at(-1)?.at ?? null,
  };
}

export function reportText({ count, rows, mistakes }: LabReport, columns?: number): string {
  if (rows.length === 0) return "Nobody has started yet.\n";
  const lines = rows.map((
    row,
  ) => [escapeLine(row.student), `${row.done}/${count}`, row.rightAtFirst, row.rightInTheEnd]);
  const listed = mistakes.map(({ mistake, students }) =>
    paragraph(escapeLine(mistake) + (rows.length > 1 ? ` (${plural(students, "student")})` : ""), {
      columns,
      lead: "- ",
    })
  );
  return records(lines, { header: ["STUDENT", "DONE", "FIRST TRY", "IN THE END"], columns }) +
    (listed.length > 0 ? `\nCommonest mistakes:\n${listed.join("")}` : "");
}

function commonestFirst(texts: string[]): [text: string, count: number][] {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts].sort(([a, many], [b, more]) => more - many || byName(a, b));
}

export async function readReport(labs: LabFolder, lab: string): Promise<LabReport> {
  const assignment = await labs.assignment(lab);
  const [rows, problems] = [[], []] as [LabReport["rows"], string[]];
  for await (const record of labs.records(lab)) {
    if (record instanceof SystemError) problems.push(record.message);
    else rows.push(rowOf(assignment, record));
  }
  return reportOn(assignment, rows, problems);
}

/** Excel needs the byte order mark to read accents, and an apostrophe in front of what looks like a formula. */
export function sheetOf(report: LabReport, { isForEyes = false } = {}): string {
  const questions = Array.from({ length: report.count }, (_, i) => `Q${i + 1} ${topicOf(report, i + 1)}`);
  const head = ["Student", "Done", "Out of", "Right at first try", "Right in the end", "Last answer (UTC)"];
  const rows = report.rows.map(({ student, done, rightAtFirst, rightInTheEnd, latest, marks, mistakes }) => [
    student,
    done,
    report.count,
    rightAtFirst,
    rightInTheEnd,
    latest?.slice(0, 19).replace("T", " "),
    ...marks.map((mark) => mark === null ? null : Number(mark)),
    mistakes.join(" "),
  ]);
  const blanks = Array(head.length + questions.length - 1).fill(null);
  const unread = report.problems.map((problem) => ["(unreadable)", ...blanks, problem]);
  return (isForEyes ? "" : "\ufeff") + stringify([[...head, ...questions, "Mistakes"], ...rows, ...unread], {
    record_delimiter: isForEyes ? "unix" : "windows",
    escape_formulas: true,
    quoted_match: ";", // some countries' Excel splits there
  });
}
