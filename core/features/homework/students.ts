// Who does a lab: those on its roster, or else whoever has given a name. Each has a link that opens their record.

import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { SystemError } from "../../fs/errors.ts";
import { isSameSecret } from "../../room/access.ts";
import { UsageError } from "../../shell/errors.ts";
import { quote, some, utf8 } from "../../text/mod.ts";
import type { LabFolder } from "./lab_folder.ts";
import { studentsCalled } from "./names.ts";
import type { Attempt, Enrolled, Lab, StudentRecord } from "./records.ts";

/** The id of the operator's record, which is in no report. */
export const TRIAL = "trial";

/** What stands for an id in the link at which one gives a name. */
const NEWCOMER = "new";

const KEY = /^([\w-]{1,32})\.([\da-f]{32}|trial|new)\.[\da-f]{32}$/;

const ASK_FOR_YOURS = "ask your instructor for yours";
export const LINKS_ARE_PERSONAL = `each student has a link of their own; ${ASK_FOR_YOURS}`;

export interface Student {
  id: string;
  name: string;
  /** Their entry in the roster. */
  enrolled?: Enrolled;
  record: StudentRecord;
}

/** 128 bits that only the server can work out. */
export function derived({ secret }: Lab, ...words: string[]): string {
  return bytesToHex(hmac(sha256, utf8(secret), utf8(words.join(" ")))).slice(0, 32);
}

/** Without a student, it is the key at which one gives a name. */
export function keyFor(lab: Lab, student?: Student): string {
  const id = student?.id ?? NEWCOMER;
  // A name that anyone could have typed proves nothing, so its link ends when a roster takes the record over.
  const proof = derived(lab, "link", id, student?.record.link ?? "", student?.enrolled ? "listed" : "named");
  return `${lab.name}.${id}.${proof}`;
}

/** Throws unless the key is good. The one at which a newcomer gives a name has no student. */
export async function holderOf(key: string, labs: LabFolder): Promise<{ lab: Lab; student?: Student }> {
  const [, name, id] = key.match(KEY) ?? [];
  const lab = name && await labs.has(name) ? await labs.lab(name) : undefined;
  const student = lab && id !== NEWCOMER ? await studentWith(id, lab, labs) : undefined;
  if (!lab || !isSameSecret(key, keyFor(lab, student))) {
    throw new SystemError("EACCES", `this link is cut short or has been replaced; ${ASK_FOR_YOURS}`);
  }
  if (!student && lab.roster) throw new SystemError("EACCES", LINKS_ARE_PERSONAL);
  if (student && isDropped(student, lab)) {
    const advice = "your answers are kept, so ask your instructor";
    throw new SystemError("EPERM", `the roster does not have you under this link; ${advice}`);
  }
  return { lab, student };
}

export function isDropped({ id, enrolled }: Omit<Student, "record">, { roster }: Lab): boolean {
  return roster !== undefined && id !== TRIAL && (!enrolled || enrolled.isDropped === true);
}

const rosters = new WeakMap<Lab, Map<string, Enrolled>>();

function enrolledIn(lab: Lab): Map<string, Enrolled> {
  if (!rosters.has(lab)) rosters.set(lab, new Map(lab.roster?.students.map((each) => [each.id, each])));
  return rosters.get(lab)!;
}

/** Someone on the roster has a record before it is first stored, so a roster is one write. */
export async function studentWith(id: string, lab: Lab, labs: LabFolder): Promise<Student | undefined> {
  const enrolled = enrolledIn(lab).get(id);
  const record = await labs.record(lab.name, id) ??
    (enrolled && { student: enrolled.name, seed: derived(lab, "seed", id), attempts: [] });
  return record && { id, name: enrolled?.name ?? record.student, enrolled, record };
}

export interface Roll {
  /** Those on the roster come first, in its order. */
  students: Student[];
  /** One bad file does not hide the others. */
  problems: string[];
}

export async function rollOf(lab: Lab, labs: LabFolder): Promise<Roll> {
  const roll: Roll = { students: [], problems: [] };
  for (const id of new Set([...enrolledIn(lab).keys(), ...await labs.recordIds(lab.name)])) {
    try {
      const student = await studentWith(id, lab, labs);
      if (student) roll.students.push(student);
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      const name = enrolledIn(lab).get(id)?.name;
      roll.problems.push((name ? `${quote(name)}: ` : "") + error.message);
    }
  }
  return roll;
}

export function identifierOf({ id, enrolled }: Student): string {
  return Object.values(enrolled?.ids ?? {})[0] ?? id.slice(0, 8);
}

/** The one student whom the operator means. */
export function studentCalled(text: string, { students }: Roll): Student {
  const named = students.map((student) => ({
    student,
    name: student.name,
    ids: { ...student.enrolled?.ids, record: student.id.slice(0, 8) },
  }));
  const found = studentsCalled(text, named).map(({ student }) => student);
  if (found.length === 1) return found[0];
  if (found.length === 0) throw new SystemError("ENOENT", `there is no student ${quote(text)}`);
  const identifiers = some(found.map((student) => quote(identifierOf(student))));
  throw new UsageError(`${found.length} students are called ${quote(text)}; give one of ${identifiers}`);
}

/** An extension never shortens a student's time. */
export function dueFor({ record: { extension } }: Student, { due }: Lab): string | undefined {
  return extension && !(due && Date.parse(due) > Date.parse(extension)) ? extension : due;
}

/** It is worked out each time, so an extension also counts what was answered before it was given. */
export function isLate({ at }: Pick<Attempt, "at">, due: string | undefined): boolean {
  return due !== undefined && Date.parse(at) > Date.parse(due);
}
