// Sums up a class's homework: how far each student is, and which mistakes are commonest.

import { records } from "../../shell/tables.ts";
import { escapeLine, plural, quote } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
import { labelOf } from "../lecture/cards.ts";
import { clockOf, momentIn } from "./deadline.ts";
import { type LabReport, remarksOn, type ReportedAnswer, type ReportRow, sharedNames } from "./frames.ts";
import { type Attempt, type Lab, placeAfter, questionCount, subjectOf, topicOf } from "./records.ts";
import { dueFor, identifierOf, isDropped, isLate, type Roll, type Student } from "./students.ts";

const MISTAKES_SHOWN = 5;

const byName = new Intl.Collator("en", { numeric: true }).compare;

/** Someone who was dropped before they answered anything is left out. */
export function reportOn(lab: Lab, { students, problems }: Roll): LabReport {
  const rows = students.filter((student) => !isDropped(student, lab) || student.record.attempts.length > 0)
    .map((student) => rowOf(student, lab)).sort((a, b) => byName(a.student, b.student));
  const mistakes = commonestFirst(rows.flatMap(({ mistakes }) => mistakes)).slice(0, MISTAKES_SHOWN)
    .map(([mistake, students]) => ({ mistake, students }));
  const { name, topics, rules, due } = lab;
  return { name, topics, rules, count: questionCount(lab), due, rows, mistakes, problems };
}

export function rowOf(student: Student, lab: Lab): ReportRow {
  const { id, name, record: { attempts, extension } } = student;
  const counted = attempts.filter((attempt) => !isLate(attempt, dueFor(student, lab)));
  const firstTry = (number: number) => counted.find(({ question }) => question === number)?.isRight ?? null;
  const marks = Array.from({ length: questionCount(lab) }, (_, i) => firstTry(i + 1));
  const mistakes = attempts.filter(({ isRight }) => !isRight).map((attempt) => mistakeIn(attempt, lab));
  return {
    id,
    student: name,
    identifier: identifierOf(student),
    isDropped: isDropped(student, lab),
    extension,
    done: placeAfter(lab, counted).question - 1,
    rightAtFirst: marks.filter(Boolean).length,
    rightInTheEnd: counted.filter(({ isRight }) => isRight).length,
    marks,
    late: attempts.length - counted.length,
    mistakes: commonestFirst(mistakes).map(([mistake]) => mistake),
    latest: attempts.at(-1)?.at ?? null,
  };
}

function mistakeIn({ question, given, misconception }: Attempt, lab: Lab): string {
  const subject = subjectOf(lab, question);
  if (misconception) return `The false belief "${misconception}"`;
  return topicOf(lab, question)
    ? `Another wrong answer on ${subject}.`
    : `The wrong answer ${quote(labelOf(given))} to question ${question}, ${quote(subject)}.`;
}

function commonestFirst(texts: string[]): [text: string, count: number][] {
  return [...Map.groupBy(texts, String)].map(([text, all]): [string, number] => [text, all.length])
    .sort(([a, many], [b, more]) => more - many || byName(a, b));
}

export function answersOf(student: Student, lab: Lab): ReportedAnswer[] {
  return student.record.attempts.map(({ question, given, isRight, at }) => {
    const subject = subjectOf(lab, question);
    return { question, subject, given, isRight, at, isLate: isLate({ at }, dueFor(student, lab)) };
  });
}

export function reportText({ count, rows, mistakes }: LabReport, columns?: number): string {
  if (rows.length === 0) return "Nobody has started yet.\n";
  const shared = sharedNames(rows);
  const lines = rows.map((row) => [
    escapeLine(row.student),
    `${row.done}/${count}`,
    row.rightAtFirst,
    row.rightInTheEnd,
    escapeLine(remarksOn(row, shared).join(", ")),
  ]);
  const listed = mistakes.map(({ mistake, students }) => {
    const makers = rows.length > 1 ? ` (${plural(students, "student")})` : "";
    return paragraph(escapeLine(mistake) + makers, { columns, lead: "- " });
  });
  return records(lines, { header: ["STUDENT", "DONE", "FIRST TRY", "MARK", ""], columns }) +
    (listed.length > 0 ? `\nCommonest mistakes:\n${listed.join("")}` : "");
}

export function answersText(answers: ReportedAnswer[], zone: string, columns?: number): string {
  if (answers.length === 0) return "There are no answers yet.\n";
  const lines = answers.map(({ question, subject, given, isRight, isLate, at }) => [
    `${question} ${escapeLine(subject.slice(0, 30))}`,
    labelOf(given),
    (isRight ? "right" : "wrong") + (isLate ? ", late" : ""),
    clockOf(momentIn(zone, at)),
  ]);
  return records(lines, { header: ["QUESTION", "ANSWER", "VERDICT", `TIME IN ${zone}`], columns });
}
