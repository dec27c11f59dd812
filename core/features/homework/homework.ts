// A room's homework, and each change to it. Whoever calls a method has checked the caller's rights.

import { randomId } from "../../base/ids.ts";
import { Key } from "../../base/services.ts";
import { SystemError } from "../../fs/errors.ts";
import type { Room } from "../../room/room.ts";
import { UsageError } from "../../shell/errors.ts";
import { plural, quote } from "../../text/mod.ts";
import { Cache } from "./cache.ts";
import { LabFolder, MAX_LABS } from "./lab_folder.ts";
import type { PlayedLesson } from "./lesson_questions.ts";
import { fullNameKey } from "./names.ts";
import type { Enrolled, Lab, StudentRecord } from "./records.ts";
import { type Listed, MAX_STUDENTS, type Roster } from "./roster.ts";
import { pairUp } from "./roster_pairing.ts";
import { derived, isDropped, keyFor, rollOf, type Student, studentWith, TRIAL } from "./students.ts";

export const HOMEWORK: Key<Homework> = new Key();

const BYTES_PER_NAME = 200;

/** The names of those whom a newer roster has changed. */
interface RosterChanges {
  added: string[];
  dropped: string[];
  /** They had given their own names, and have new links. */
  recognised: string[];
}

export class Homework {
  readonly labs: LabFolder;
  /** By the secret of the lab. */
  readonly lessons: Cache<PlayedLesson>;
  /** By the secret of a lab without a roster: the `fullNameKey` of each student. */
  readonly #takenNames: Cache<Set<string>>;

  constructor(readonly room: Room) {
    const { memory } = room.pacer.openAccount();
    const reserve = () => memory.reserve();
    this.labs = new LabFolder(room.storage.folder("labs"), reserve);
    this.lessons = new Cache(reserve);
    this.#takenNames = new Cache(reserve);
  }

  /** Without a student, it is the link at which one gives a name. */
  linkTo(lab: Lab, student?: Student): string {
    return `${this.room.site!.urlOf(this.room.name)}homework#key=${keyFor(lab, student)}`;
  }

  async requireRoomFor(name: string): Promise<void> {
    const names = await this.labs.names();
    if (names.includes(name)) {
      throw new SystemError("EEXIST", `there is already a lab ${quote(name)}; lab delete ${name} deletes it`);
    }
    if (names.length >= MAX_LABS) {
      throw new SystemError("EDQUOT", `the limit is ${MAX_LABS} labs; delete one first`);
    }
  }

  assign(assignment: Omit<Lab, "secret">): Promise<Lab> {
    return this.labs.change(async () => {
      await this.requireRoomFor(assignment.name);
      const lab = { ...assignment, secret: randomId() };
      await this.labs.saveLab(lab);
      return lab;
    });
  }

  setDeadline(name: string, due: string | undefined): Promise<void> {
    return this.labs.change(async () => await this.labs.saveLab({ ...await this.labs.lab(name), due }));
  }

  setRoster(name: string, { form, students }: Roster): Promise<RosterChanges> {
    return this.labs.change(async () => {
      const lab = await this.labs.lab(name);
      const stored = new Set(await this.labs.recordIds(name));
      const named = (await rollOf(lab, this.labs)).students.filter(({ enrolled }) => !enrolled);
      const known: (Enrolled & { isNamed?: boolean })[] = [
        ...lab.roster?.students ?? [],
        ...named.map((student) => {
          const { id, name } = student;
          return { id, name, ids: {}, cells: [], isNamed: true, isDropped: isDropped(student, lab) };
        }),
      ];
      const pairs = pairsOf(known, students, stored);
      const paired = new Set(pairs);
      const left = known.filter((each) => !paired.has(each));
      // Their links come back with the right roster, if this is a wrong one. Only so many without work are kept.
      const dropped = left.filter(({ id, isNamed }, i) => !isNamed && (i < MAX_STUDENTS || stored.has(id)));
      const roster = [
        ...students.map((listed, i) => ({ ...listed, id: pairs[i]?.id ?? randomId() })),
        ...dropped.map((each) => ({ ...each, isDropped: true })),
      ];
      await this.labs.saveLab({ ...lab, roster: { form, students: roster } });
      return {
        added: namesOf(students.filter((_, i) => !pairs[i] || (pairs[i].isDropped && !pairs[i].isNamed))),
        dropped: namesOf(left.filter(({ isDropped }) => !isDropped)),
        recognised: namesOf(students.filter((_, i) => pairs[i]?.isNamed)),
      };
    });
  }

  /** Whoever repeats a `ticket` gets the same record, since the answer to their first request may have been lost. */
  signUp({ name }: Lab, student: string, ticket: string): Promise<string> {
    return this.labs.change(async () => {
      const lab = await this.labs.lab(name);
      if (lab.roster) {
        throw new SystemError("EACCES", "there is a roster now; ask your instructor for your link");
      }
      const id = derived(lab, "ticket", ticket, fullNameKey(student));
      const known = await studentWith(id, lab, this.labs);
      if (known && !known.record.link) return keyFor(lab, known);
      const names = await this.#namesIn(lab);
      if (names.has(fullNameKey(student))) {
        const advice =
          "if that is you, ask your instructor for your link, and if not, add your student number";
        throw new SystemError("EEXIST", `${quote(student)} has started already; ${advice}`);
      }
      if (names.size >= MAX_STUDENTS) {
        const limit = plural(MAX_STUDENTS, "student");
        throw new SystemError("EDQUOT", `the limit is ${limit}; tell your instructor`);
      }
      const record = newRecord(student);
      await this.labs.saveRecord(name, id, record);
      names.add(fullNameKey(student));
      return keyFor(lab, { id, name: student, record });
    });
  }

  /** Returns its link. It takes the place of the trial before. */
  startTrial(name: string): Promise<string> {
    return this.labs.change(async () => {
      const [lab, record] = [await this.labs.lab(name), { ...newRecord("Trial"), link: randomId() }];
      await this.labs.saveRecord(name, TRIAL, record);
      return this.linkTo(lab, { id: TRIAL, name: record.student, record });
    });
  }

  /** `change` gets the student as they are by then. */
  changeRecord(
    { name, secret }: Lab,
    { id }: Student,
    change: (student: Student, lab: Lab) => Partial<StudentRecord>,
  ): Promise<Student> {
    return this.labs.change(async () => {
      const lab = await this.labs.lab(name);
      const student = lab.secret === secret ? await studentWith(id, lab, this.labs) : undefined;
      if (!student) throw new SystemError("ENOENT", "that record has just been deleted");
      const record = { ...student.record, ...change(student, lab) };
      await this.labs.saveRecord(name, id, record);
      return { ...student, record };
    });
  }

  /** Someone on the roster stays on it, with the same link, and starts again. */
  async deleteWork(lab: Lab, student: Student): Promise<void> {
    if (student.enrolled) return void await this.changeRecord(lab, student, () => newRecord(student.name));
    await this.labs.change(async () => {
      await this.labs.removeRecord(lab.name, student.id);
      this.#takenNames.forget(lab.secret);
    });
  }

  deleteLab(name: string): Promise<void> {
    return this.labs.change(async () => {
      await this.labs.require(name);
      await this.labs.removeLab(name);
      this.#forget();
    });
  }

  async close(): Promise<void> {
    await this.labs.close();
    this.#forget();
  }

  #forget(): void {
    this.lessons.clear();
    this.#takenNames.clear();
  }

  #namesIn(lab: Lab): Promise<Set<string>> {
    return this.#takenNames.get(lab.secret, async () => ({
      value: new Set(namesOf((await rollOf(lab, this.labs)).students).map(fullNameKey)),
      bytes: MAX_STUDENTS * BYTES_PER_NAME,
    }));
  }
}

/** A doubt about students who have no work is no reason to refuse a roster. They just get new links. */
function pairsOf<T extends Enrolled>(known: T[], listed: Listed[], stored: Set<string>): (T | undefined)[] {
  try {
    return pairUp(known, listed);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const namesakes = Map.groupBy(known, ({ name }) => fullNameKey(name));
    const isClear = ({ name, isDropped }: T) => !isDropped && namesakes.get(fullNameKey(name))!.length === 1;
    const mayHaveWork = ({ name }: T) => namesakes.get(fullNameKey(name))!.some(({ id }) => stored.has(id));
    return pairUp(known.filter((each) => isClear(each) || mayHaveWork(each)), listed);
  }
}

function newRecord(student: string): StudentRecord {
  return { student, seed: randomId(), attempts: [] };
}

function namesOf(students: { name: string }[]): string[] {
  return students.map(({ name }) => name);
}
