// Sums up a class's homework: how far each student is, and which mistakes are commonest.

import { records } from "../../shell/tables.ts";
import { escapeLine, plural } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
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
