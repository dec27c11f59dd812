// What a room tells pages about homework: a student's own work, and the operator's report.

import * as z from "zod/mini";
import type { RuleSet } from "../../fs/modes.ts";
import { frame } from "../../protocol/frames.ts";
import type { TerminalText } from "../../timeline/timeline.ts";
import type { Posed } from "../lecture/cards.ts";

export const SHEETS = ["csv", "gradebook", "links"] as const;
export type SheetKind = typeof SHEETS[number];

/** Show the report that `GET report` has on this lab, or save one of its sheets. */
export const ReportFrame = frame("report", { lab: z.string(), sheet: z.optional(z.enum(SHEETS)) });

/** A paragraph, or a listing whose lines stand as they are. */
export type Passage = string | string[];

/** A note of a lesson, in Markdown, or what its terminals have shown between two notes. */
export type LessonPassage = string | TerminalText[];

/** All that a student may know before answering. */
export type ShownProblem =
  | { passages: Passage[]; wanted: string }
  | { earlier: LessonPassage[]; latest: LessonPassage[]; posed: Posed; prompt: TerminalText; rules: RuleSet };

export interface HomeworkProgress {
  lab: string;
  student: string;
  isTrial: boolean;
  /** Moments are in ISO 8601. `now` is the server's, since a phone's clock may be wrong. */
  due?: string;
  now: string;
  count: number;
  mark: number;
  /** How many answers have been given. */
  attempts: number;
  /** For each question that is behind the student, its last answer. */
  done: { attempt: number; isRight: boolean; isLate: boolean }[];
}

export interface Review {
  attempt: number;
  given: string;
  isRight: boolean;
  isLate: boolean;
  feedback: Passage[];
  /** The lesson's own words on it, in Markdown. */
  note?: string;
}

/** A question, which has its `review` once it is answered. After the last there is none. */
export interface StudentView {
  progress: HomeworkProgress;
  asked?: { question: number; tryNumber: number; tries: number; shown: ShownProblem };
  review?: Review;
}

export interface ReportRow {
  id: string;
  student: string;
  /** It tells two of one name apart, and commands take it for STUDENT. */
  identifier: string;
  /** They are not on the roster, and so not in the gradebook. */
  isDropped: boolean;
  extension?: string;
  /** How many questions are behind the student. This and the marks go by the answers that came in time. */
  done: number;
  rightAtFirst: number;
  rightInTheEnd: number;
  /** For each question: was the first answer right? Null if there is none yet. */
  marks: (boolean | null)[];
  late: number;
  /** Commonest first. */
  mistakes: string[];
  latest: string | null;
}

export interface LabReport {
  name: string;
  topics: string[];
  rules: RuleSet;
  count: number;
  due?: string;
  rows: ReportRow[];
  /** Commonest first, each with the number of students who made it. */
  mistakes: { mistake: string; students: number }[];
  /** What could not be read. */
  problems: string[];
}

/** One line of a student's answers, for the operator. */
export interface ReportedAnswer {
  question: number;
  subject: string;
  given: string;
  isRight: boolean;
  isLate: boolean;
  at: string;
}

export function sharedNames(rows: ReportRow[]): Set<string> {
  const groups = [...Map.groupBy(rows, ({ student }) => student)];
  return new Set(groups.filter(([, group]) => group.length > 1).map(([name]) => name));
}

/** What the operator should know beside a student's mark. */
export function remarksOn(row: ReportRow, shared: Set<string>): string[] {
  return [
    shared.has(row.student) && row.identifier,
    row.isDropped && "not on the roster",
    row.extension && "extension",
    row.late > 0 && `${row.late} late`,
  ].filter((remark) => typeof remark === "string");
}
