// Homework as one session's shell sees it: the records of its room, each behind its student's secret.

import type { Assignment, Report } from "../../core/features/homework/records.ts";
import { SystemError } from "../../core/fs/errors.ts";
import type { Homework, Student, Workbook } from "../../core/shell/homework.ts";
import { quote } from "../../core/text/mod.ts";
import { asSystemError } from "../failures.ts";
import { RateLimit } from "../pacing/rate_limit.ts";
import { newSecret } from "../secrets.ts";
import { type LabFolder, noRecordOf, type StudentRecord } from "../storage/lab_folder.ts";
import { readReport, sheetOf } from "./sheet.ts";
import { hashSecret, isSecretOf } from "./student_secrets.ts";

/** One thread's wrong secrets and new names. */
const TRIES_PER_MINUTE = 5;

const LONGEST_ANSWER_KEPT = 60;

export class SessionHomework implements Homework {
  readonly sheetOf = sheetOf;
  readonly #labs: LabFolder;
  readonly #tries = new RateLimit(TRIES_PER_MINUTE);

  constructor(labs: LabFolder, readonly linkTo: (lab: string) => string) {
    this.#labs = labs;
  }

  assign(assignment: Assignment): Promise<void> {
    return this.#labs.assign(assignment);
  }

  assignment(lab: string): Promise<Assignment> {
    return this.#labs.assignment(lab);
  }

  names(): Promise<string[]> {
    return this.#labs.names();
  }

  hasRecord(lab: string, student: string): Promise<boolean> {
    return this.#labs.hasRecord(lab, student);
  }

  async signUp(lab: string, { student, secret }: Student): Promise<Workbook> {
    this.#requireTry();
    this.#tries.spend();
    const record = { student, secret: await hashSecret(secret), seed: newSecret(), attempts: [] };
    await this.#labs.addRecord(lab, record);
    return this.#workbookOf(lab, record);
  }

  async signIn(
    lab: string,
    { student, secret }: Student,
    sleep: (ms: number) => Promise<unknown>,
  ): Promise<Workbook> {
    this.#requireTry();
    const record = await this.#labs.record(lab, student);
    if (await isSecretOf(record.secret, secret, sleep)) return this.#workbookOf(lab, record);
    this.#tries.spend();
    const advice = "if you have lost it, or if you never chose one, ask the operator";
    throw new SystemError("EACCES", `that is not the secret of ${quote(student)}; ${advice}`);
  }

  async resetSecret(lab: string, student: string): Promise<string> {
    const secret = newSecret().slice(0, 12);
    const hashed = await hashSecret(secret);
    await this.#labs.changeRecord(lab, student, (record) => ({ ...record, secret: hashed }));
    return secret;
  }

  report(lab: string): Promise<Report> {
    return readReport(this.#labs, lab);
  }

  async delete(lab: string, { student, confirm }: Parameters<Homework["delete"]>[1]): Promise<void> {
    await this.#labs.requireLab(lab);
    if (student !== undefined && !await this.hasRecord(lab, student)) throw noRecordOf(student);
    await confirm();
    await (student === undefined ? this.#labs.deleteLab(lab) : this.#labs.deleteRecord(lab, student));
  }

  #requireTry(): void {
    if (!this.#tries.isSpent) return;
    throw new SystemError(
      "EAGAIN",
      `too fast: the limit is ${TRIES_PER_MINUTE} wrong secrets or new names a minute`,
    );
  }

  #workbookOf(lab: string, { student, secret: { hash } }: StudentRecord): Workbook {
    const stillOwn = (record: StudentRecord) => {
      if (record.secret.hash === hash) return record;
      throw new SystemError("EACCES", `${quote(student)} has another secret now; start again`);
    };
    return {
      read: async () => stillOwn(await this.#labs.record(lab, student)),
      add: (attempt, { after }) =>
        this.#labs.changeRecord(lab, student, (record) => {
          // Otherwise one device could show the answer, and another give it.
          if (stillOwn(record).attempts.length !== after) {
            throw new SystemError(
              "ESTALE",
              "that question has been answered in another terminal; start again to go on",
            );
          }
          const given = attempt.given.slice(0, LONGEST_ANSWER_KEPT).toWellFormed();
          return {
            ...record,
            attempts: [...record.attempts, { ...attempt, given, at: new Date().toISOString() }],
          };
        }).catch((error) => {
          const { code, message } = asSystemError(error);
          throw new SystemError(code, `your answer was not saved: ${message}`);
        }),
    };
  }
}
