// Homework as one session's shell sees it: the records of its room, each behind its student's secret.

import { randomId } from "../../base/ids.ts";
import { Key } from "../../base/services.ts";
import { SystemError } from "../../fs/errors.ts";
import { RateLimit } from "../../room/pacing/rate_limit.ts";
import type { Participant, Room } from "../../room/room.ts";
import type { Session } from "../../room/session.ts";
import { linksOf } from "../../room/site.ts";
import { UsageError } from "../../shell/errors.ts";
import { quote } from "../../text/mod.ts";
import type { LabFolder, StudentRecord } from "./lab_folder.ts";
import type { Attempt, StudentWork } from "./records.ts";
import { hashSecret, isSecretOf } from "./student_secrets.ts";

/** One thread's wrong secrets and new names. */
const TRIES_PER_MINUTE = 5;

const LONGEST_ANSWER_KEPT = 60;

export interface Student {
  student: string;
  secret: string;
}

/** One student's record, for whoever has given its secret. */
export interface Workbook {
  /** The questions are made from `seed`, which never leaves the server. */
  read(): Promise<StudentWork & { seed: string }>;
  /** Resolves once it is flushed. It is refused unless the record has just `after` attempts. */
  add(attempt: Omit<Attempt, "at">, place: { after: number }): Promise<void>;
}

export const LABS: Key<LabFolder> = new Key();

const triesOf = new WeakMap<Session, RateLimit>();

export class Homework {
  readonly labs: LabFolder;
  readonly #room: Room;
  readonly #tries: RateLimit;

  constructor({ room, session }: Participant) {
    const labs = room.services.find(LABS);
    if (!labs) throw new UsageError("homework needs a server, which keeps the records");
    this.labs = labs;
    this.#room = room;
    this.#tries = triesOf.get(session) ?? new RateLimit(TRIES_PER_MINUTE);
    triesOf.set(session, this.#tries);
  }

  /** Homework writes no file, so its link gives no more than a viewer's, unless the room is open to all. */
  linkTo(lab: string): string {
    const { name, site, settings: { keys } } = this.#room;
    const { join, viewer } = linksOf(site!, { name, keys });
    return site!.needsKey(name) ? `${viewer}&lab=${lab}` : `${join}#lab=${lab}`;
  }

  async signUp(lab: string, { student, secret }: Student): Promise<Workbook> {
    this.#requireTry();
    this.#tries.spend();
    const record = { student, secret: await hashSecret(secret), seed: randomId(), attempts: [] };
    await this.labs.addRecord(lab, record);
    return this.#workbookOf(lab, record);
  }

  /** It uses `sleep` if there have lately been many wrong secrets for that record. */
  async signIn(
    lab: string,
    { student, secret }: Student,
    sleep: (ms: number) => Promise<unknown>,
  ): Promise<Workbook> {
    this.#requireTry();
    const record = await this.labs.record(lab, student);
    if (await isSecretOf(record.secret, secret, sleep)) return this.#workbookOf(lab, record);
    this.#tries.spend();
    const advice = "if you have lost it, or if you never chose one, ask the operator";
    throw new SystemError("EACCES", `that is not the secret of ${quote(student)}; ${advice}`);
  }

  /** Returns the new secret. */
  async resetSecret(lab: string, student: string): Promise<string> {
    const secret = randomId().slice(0, 12);
    const hashed = await hashSecret(secret);
    await this.labs.changeRecord(lab, student, (record) => ({ ...record, secret: hashed }));
    return secret;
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
      read: async () => stillOwn(await this.labs.record(lab, student)),
      add: (attempt, { after }) =>
        this.labs.changeRecord(lab, student, (record) => {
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
          const { code, message } = this.#room.storage.explain(error);
          throw new SystemError(code, `your answer was not saved: ${message}`);
        }),
    };
  }
}
