// A class's roster as plain data, and what Canvas, Moodle and instructors call the columns that identify a student.

import * as z from "zod/mini";

export const MAX_STUDENTS = 2000;

/** The kinds of identifier, the most lasting first. */
export const ID_KINDS = ["canvas", "number", "integration", "login", "email"] as const;

export const Listed = z.object({
  /** For showing. */
  name: z.string(),
  email: z.optional(z.string()),
  /** By their kind, which is one of `ID_KINDS`. None is empty. */
  ids: z.record(z.string(), z.string()),
  /** Under the form's columns, as they came, but for spaces around them. A gradebook would not know " 71". */
  cells: z.array(z.string()),
});
export type Listed = z.infer<typeof Listed>;

export const RosterForm = z.object({
  kind: z.enum(["canvas", "moodle", "list"]),
  /** The headers of the identifying columns. */
  columns: z.array(z.string()),
});
export type RosterForm = z.infer<typeof RosterForm>;

export type Roster = { form: RosterForm; students: Listed[] };

const HEADERS = {
  name: /^(students?|(student|full)?names?)$/,
  last: /^(last|lastname|surname|familyname)$/,
  first: /^(first|firstname|givenname)$/,
  id: /^id$/,
  number: /^(sis(user)?id|(id|student|matriculation)(id|no|number)|number)$/,
  login: /^((sis)?login(id)?|username|netid)$/,
  email: /^(student|school|university)?emails?(address)?$/,
  integration: /^integrationid$/,
  account: /^rootaccount$/,
  section: /^section$/,
  institution: /^institution$/,
  department: /^department$/,
};

export type ColumnRole = keyof typeof HEADERS;

/** In the order and spelling that Canvas imports. */
export const CANVAS_HEADERS: Partial<Record<ColumnRole, string>> = {
  name: "Student",
  last: "LastName",
  first: "FirstName",
  id: "ID",
  number: "SIS User ID",
  login: "SIS Login ID",
  integration: "Integration ID",
  account: "Root Account",
  section: "Section",
};

export function roleOf(header: string): ColumnRole | undefined {
  const letters = header.toLowerCase().replace(/[\s\p{Cf}"._-]/gu, "");
  return (Object.keys(HEADERS) as ColumnRole[]).find((role) => HEADERS[role].test(letters));
}
