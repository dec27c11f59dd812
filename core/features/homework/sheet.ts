// A lab's report, read from its records, and the same as a sheet for Excel or a gradebook.

// Its other build needs Node's Buffer.
import { stringify } from "csv-stringify/browser/esm/sync";
import { SystemError } from "../../fs/errors.ts";
import type { LabFolder } from "./lab_folder.ts";
import { type LabReport, topicOf } from "./records.ts";
import { reportOn, rowOf } from "./report.ts";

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
