// The columns that identify a student, and what Canvas, Moodle and instructors call them.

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
