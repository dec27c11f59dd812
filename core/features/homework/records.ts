// Homework as plain data: what was assigned, what a student has answered, and the report on both.

import * as z from "zod/mini";
import { RULE_SETS } from "../../fs/modes.ts";
import { frame } from "../../protocol/frames.ts";

export const LAB_NAME = /^[a-z\d][a-z\d_-]{0,31}$/;

export const MAX_QUESTIONS = 50;

/** After a wrong answer comes another question of the same kind, until this many have been asked. */
export const MAX_TRIES = 3;

export const Assignment = z.object({
  name: z.string().check(z.regex(LAB_NAME)),
  /** They take turns. */
  topics: z.array(z.string()).check(z.minLength(1)),
  count: z.int().check(z.minimum(1), z.maximum(MAX_QUESTIONS)),
  /** A lab that names none follows ThreadOS's, whatever the room's are. */
  rules: z.optional(z.enum(RULE_SETS)),
});
export type Assignment = z.infer<typeof Assignment>;

export const Attempt = z.object({
  /** Counted from 1. */
  question: z.int(),
  isRight: z.boolean(),
  given: z.string(),
  misconception: z.optional(z.string()),
  at: z.iso.datetime(),
});
export type Attempt = z.infer<typeof Attempt>;

export interface StudentWork {
  student: string;
  /** Oldest first. */
  attempts: Attempt[];
}

export interface ReportRow {
  student: string;
  /** How many questions are behind the student. */
  done: number;
  rightAtFirst: number;
  rightInTheEnd: number;
  /** For each question: was the first answer right? Null if there is none yet. */
  marks: (boolean | null)[];
  /** Commonest first. */
  mistakes: string[];
  latest: string | null;
}

export interface LabReport extends Assignment {
  rows: ReportRow[];
  /** Commonest first, each with the number of students who made it. */
  mistakes: { mistake: string; students: number }[];
  /** What could not be read. */
  problems: string[];
}

/** Show the report that `GET report` has on this lab. */
export const ReportFrame = frame("report", { lab: z.string() });

export function topicOf({ topics }: Assignment, question: number): string {
  return topics[(question - 1) % topics.length];
}

/** The question that a student is at, and which try it is. Past the last question, the work is done. */
export function placeAfter(attempts: Attempt[]): { question: number; tryNumber: number } {
  const latest = attempts.at(-1);
  if (!latest) return { question: 1, tryNumber: 1 };
  const tries = attempts.filter(({ question }) => question === latest.question).length;
  return latest.isRight || tries >= MAX_TRIES
    ? { question: latest.question + 1, tryNumber: 1 }
    : { question: latest.question, tryNumber: tries + 1 };
}
