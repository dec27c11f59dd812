// A class's roster as plain data, and who is who on it.

import * as z from "zod/mini";
import { nameKey } from "./names.ts";
import { fullNameKey, idKey } from "./roster_keys.ts";

export const MAX_STUDENTS = 2000;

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

/** Those whom the instructor may mean. An identifier wins over a name, and a name over its words in any order. */
export function studentsCalled<T extends Pick<Listed, "name" | "ids">>(text: string, students: T[]): T[] {
  const [id, fullName, words] = [idKey(text), fullNameKey(text), wordsKey(text)];
  return [
    students.filter(({ ids }) => Object.values(ids).map(idKey).includes(id)),
    students.filter(({ name }) => fullNameKey(name) === fullName),
    students.filter(({ name }) => wordsKey(name) === words),
    students.filter(({ name }) => wordsKey(withoutAccents(name)) === wordsKey(withoutAccents(text))),
  ].find((found) => found.length > 0) ?? [];
}

function wordsKey(name: string): string {
  return name.split(/[\s,]+/).map(nameKey).sort().join("");
}

function withoutAccents(name: string): string {
  return name.normalize("NFD").replace(/\p{M}/gu, "");
}
