// Homework in a folder beside the disk: a folder for each lab, and in it a small file for each student.
// A file is always replaced whole, so a power cut leaves the old one or the new. docs/format.md has the format.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import * as z from "zod/mini";
import { SystemError } from "../../fs/errors.ts";
import type { Folder } from "../../room/folder.ts";
import { ClosableSerial } from "../../room/serial.ts";
import { didYouMean } from "../../shell/errors.ts";
import { grouped, quote, utf8 } from "../../text/mod.ts";
import { Assignment, Attempt, LAB_NAME } from "./records.ts";

export const MAX_LABS = 20;
export const MAX_STUDENTS = 1000;

const VERSION = 1;
const LAB_FILE = "lab.json";
const RECORD_FILE = /^[\da-f]{32}\.json$/;

const StudentRecord = z.object({
  student: z.string(),
  secret: z.object({ salt: z.string(), rounds: z.int().check(z.positive()), hash: z.string() }),
  seed: z.string(),
  attempts: z.array(Attempt),
});
export type StudentRecord = z.infer<typeof StudentRecord>;

export class LabFolder {
  readonly #folder: Folder;
  readonly #serial = new ClosableSerial();

  constructor(folder: Folder) {
    this.#folder = folder;
  }

  async names(): Promise<string[]> {
    const names = [];
    for (const name of (await this.#folder.list()).sort()) if (await this.#hasLab(name)) names.push(name);
    return names;
  }

  async requireLab(lab: string): Promise<void> {
    if (await this.#hasLab(lab)) return;
    throw new SystemError("ENOENT", `there is no lab ${quote(lab)}${didYouMean(lab, await this.names())}`);
  }

  async assignment(lab: string): Promise<Assignment> {
    await this.requireLab(lab);
    return await this.#read(lab, LAB_FILE, Assignment) ?? await this.assignment(lab);
  }

  assign(assignment: Assignment): Promise<void> {
    const { name } = assignment;
    return this.#change(async () => {
      const names = await this.names();
      if (names.includes(name)) {
        throw new SystemError("EEXIST", `there is already a lab ${quote(name)}; lab list has its link`);
      }
      if (names.length >= MAX_LABS) {
        throw new SystemError("EDQUOT", `the limit is ${MAX_LABS} labs; delete one first`);
      }
      await this.#write(name, LAB_FILE, assignment);
    });
  }

  async hasRecord(lab: string, student: string): Promise<boolean> {
    return await this.#folder.stat(`${lab}/${fileOf(student)}`) !== undefined;
  }

  async record(lab: string, student: string): Promise<StudentRecord> {
    const record = await this.#read(lab, fileOf(student), StudentRecord);
    if (record) return record;
    await this.requireLab(lab);
    throw noRecordOf(student);
  }

  /** One bad file does not hide the others: its error stands in its place. */
  async *records(lab: string): AsyncGenerator<StudentRecord | SystemError> {
    for (const file of await this.#recordFiles(lab)) {
      const record = await this.#read(lab, file, StudentRecord)
        .catch((error) => error instanceof SystemError ? error : Promise.reject(error));
      if (record) yield record;
    }
  }

  addRecord(lab: string, record: StudentRecord): Promise<void> {
    return this.#change(async () => {
      await this.requireLab(lab);
      const files = await this.#recordFiles(lab);
      if (files.includes(fileOf(record.student))) {
        throw new SystemError("EEXIST", `someone has just taken the name ${quote(record.student)}`);
      }
      if (files.length >= MAX_STUDENTS) {
        throw new SystemError(
          "EDQUOT",
          `the limit for a lab is ${grouped(MAX_STUDENTS)} students; tell the operator`,
        );
      }
      await this.#write(lab, fileOf(record.student), record);
    });
  }

  /** No other change comes between the reading and the writing. */
  changeRecord(
    lab: string,
    student: string,
    change: (record: StudentRecord) => StudentRecord,
  ): Promise<void> {
    return this.#change(async () =>
      await this.#write(lab, fileOf(student), change(await this.record(lab, student)))
    );
  }

  deleteRecord(lab: string, student: string): Promise<void> {
    return this.#change(() => this.#folder.remove(`${lab}/${fileOf(student)}`));
  }

  deleteLab(lab: string): Promise<void> {
    return this.#change(async () => {
      await this.requireLab(lab);
      await this.#folder.removeFolder(lab);
    });
  }

  close(): Promise<void> {
    return this.#serial.close();
  }

  #change(task: () => Promise<void>): Promise<void> {
    return this.#serial.run(() => {
      this.#serial.requireOpen();
      return task();
    });
  }

  async #hasLab(lab: string): Promise<boolean> {
    return LAB_NAME.test(lab) && await this.#folder.stat(`${lab}/${LAB_FILE}`) !== undefined;
  }

  async #recordFiles(lab: string): Promise<string[]> {
    return (await this.#folder.list(lab)).filter((file) => RECORD_FILE.test(file));
  }

  async #read<T>(lab: string, file: string, schema: z.ZodMiniType<T>): Promise<T | undefined> {
    const bytes = await this.#folder.read(`${lab}/${file}`);
    try {
      const stored = bytes && JSON.parse(new TextDecoder().decode(bytes));
      return bytes && schema.parse(stored.version === VERSION ? stored : undefined);
    } catch {
      // The parser's own message could quote a seed.
      const cause = `it is damaged, or has a version other than ${VERSION}`;
      throw new SystemError("EIO", `cannot read ${lab}/${file} in the server's folder of labs: ${cause}`);
    }
  }

  #write(lab: string, file: string, content: object): Promise<void> {
    const bytes = utf8(`${JSON.stringify({ version: VERSION, ...content })}\n`);
    return this.#folder.write(`${lab}/${file}`, bytes, { isPrivate: true });
  }
}

export function noRecordOf(student: string): SystemError {
  return new SystemError("ENOENT", `there is no record of ${quote(student)}`);
}

/** Names that look alike but for capitals, spaces or what cannot be seen are one student. */
function fileOf(student: string): string {
  const plain = student.normalize("NFKC").toLowerCase().replace(/[\s\p{Default_Ignorable_Code_Point}]/gu, "");
  return `${bytesToHex(sha256(utf8(plain))).slice(0, 32)}.json`;
}
