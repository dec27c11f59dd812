// The sheets of a lab: all results, the gradebook's column of marks, and the links for a mail merge.

import type { SheetKind } from "./frames.ts";
import type { Homework } from "./homework.ts";
import { type Lab, questionCount, subjectOf } from "./records.ts";
import { reportOn, rowOf } from "./report.ts";
import type { RosterForm } from "./roster.ts";
import { csvOf, gradebookOf } from "./sheets.ts";
import type { Roll, Student } from "./students.ts";

const WITHOUT_ROSTER: RosterForm = { kind: "list", columns: ["Student"] };

export function sheetOf(
  kind: SheetKind,
  { homework, lab, roll, isForEyes }: { homework: Homework; lab: Lab; roll: Roll; isForEyes?: boolean },
): string {
  if (kind === "csv") return csvOf(resultsOf(lab, roll), { isForEyes });
  const form = lab.roster?.form ?? WITHOUT_ROSTER;
  const members = membersOf(lab, roll);
  if (kind === "links") {
    const rows = members.map(({ cells, student }) => [...cells, student && homework.linkTo(lab, student)]);
    return csvOf([[...form.columns, "Link"], ...rows], { isForEyes });
  }
  const rows = members.map(({ cells, student }) => ({
    cells,
    mark: student && rowOf(student, lab).rightInTheEnd,
  }));
  return gradebookOf({ form, title: lab.name, outOf: questionCount(lab), rows }, { isForEyes });
}

/** Someone whose record cannot be read still has a row. A gradebook refuses a row of someone who has left. */
function membersOf(lab: Lab, { students }: Roll): { cells: string[]; student?: Student }[] {
  if (!lab.roster) return students.map((student) => ({ cells: [student.name], student }));
  const byId = new Map(students.map((student) => [student.id, student]));
  return lab.roster.students.filter(({ isDropped }) => !isDropped)
    .map(({ id, cells }) => ({ cells, student: byId.get(id) }));
}

function resultsOf(lab: Lab, roll: Roll): (string | number | null | undefined)[][] {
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
  const unread = problems.map((
    problem,
  ) => ["(unreadable)", ...Array(head.length + count - 1), problem, "", "", ""]);
  return [
    [...head, ...questions, "Mistakes", "Identifier", "Late answers", "Dropped"],
    ...results,
    ...unread,
  ];
}
