// Students' names: when two are one, and what a student may type as theirs.

import { UsageError } from "../../shell/errors.ts";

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
