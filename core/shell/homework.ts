// What `lab` needs from the server that keeps the records. Every method throws a SystemError if it cannot be done.

import type { Assignment, Attempt, Report, Work } from "../features/homework/records.ts";

export interface Student {
  student: string;
  secret: string;
}

/** One student's record, for whoever has given its secret. */
export interface Workbook {
  /** The questions are made from `seed`, which never leaves the server. */
  read(): Promise<Work & { seed: string }>;
  /** Resolves once it is flushed. It is refused unless the record has just `after` attempts. */
  add(attempt: Omit<Attempt, "at">, place: { after: number }): Promise<void>;
}

export interface Homework {
  assign(assignment: Assignment): Promise<void>;
  assignment(lab: string): Promise<Assignment>;
  names(): Promise<string[]>;
  linkTo(lab: string): string;
  hasRecord(lab: string, student: string): Promise<boolean>;
  signUp(lab: string, who: Student): Promise<Workbook>;
  /** It uses `sleep` if there have lately been many wrong secrets for that record. */
  signIn(lab: string, who: Student, sleep: (ms: number) => Promise<unknown>): Promise<Workbook>;
  /** Returns the new secret. */
  resetSecret(lab: string, student: string): Promise<string>;
  report(lab: string): Promise<Report>;
  /** The report as CSV. For eyes it lacks the marks that only Excel needs. */
  sheetOf(report: Report, options: { isForEyes: boolean }): string;
  /** One record, or else the lab. `confirm` runs once it is known that there is such a thing. */
  delete(lab: string, options: { student?: string; confirm(): Promise<void> }): Promise<void>;
}
