// Students' names and identifiers: when two are one, and what a student may type as theirs.

import { UsageError } from "../../shell/errors.ts";
import type { Listed } from "./roster.ts";

const LONGEST_NAME = 60;

/** Equal for names that differ only in capitals, spaces, what cannot be seen, or kinds of apostrophe and dash. */
export function nameKey(name: string): string {
  return name
    .replaceAll("´", "'") // normalizing would make an accent of it
    .normalize("NFKD")
    .replace(/[\s\p{Cc}\p{Default_Ignorable_Code_Point}]/gu, "")
    .replace(/[‘’‛ʼʻʹ′`]/g, "'")
    .replace(/[\p{Pd}−]/gu, "-")
    .toLowerCase().toUpperCase().toLowerCase() // ẞ, ß and SS meet only so
    .replaceAll("i\u0307", "i") // from the Turkish İ
    .normalize();
}

/** A name as it is shown. */
export function studentName(given: string): string {
  const name = given.slice(0, 4 * LONGEST_NAME).toWellFormed().normalize().replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  if (!/[\p{L}\p{N}]/u.test(name)) throw new UsageError("a name needs a letter or a digit");
  // The operator would type it into `lab delete`, where it would be an option.
  if (/(^| )--?[a-z]/i.test(name)) throw new UsageError("no word of a name may start with a hyphen");
  if (name.length > LONGEST_NAME) throw new UsageError(`the limit for a name is ${LONGEST_NAME} characters`);
  return name;
}

/** Excel drops leading zeros, and may add ".0". Spaces stay, since "Pat Example" need not have the login "patexample". */
export function idKey(id: string): string {
  return id.trim().split(/\s+/).map(nameKey).join(" ").replace(/^0*(\d+?)(\.0+)?$/, "$1");
}

/** One key for "Example, Pat" and "Pat Example". Without a comma the order counts: Lee Kim is not Kim Lee. */
export function fullNameKey(name: string): string {
  const [last, first = "", ...suffixes] = nameKey(name).split(",");
  return first + last + suffixes.join("");
}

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
