// Homework in a folder beside the disk: a folder for each lab, and in it a small file for each student.
// A file is always replaced whole, so a power cut leaves the old one or the new. docs/format.md has the format.

import type * as z from "zod/mini";
import { randomId } from "../../base/ids.ts";
import { messageOf, SystemError } from "../../fs/errors.ts";
import { parseJson } from "../../protocol/checks.ts";
import type { Folder } from "../../room/folder.ts";
import { log } from "../../room/log.ts";
import { ClosableSerial } from "../../room/serial.ts";
import { didYouMean } from "../../shell/errors.ts";
import { bytesOfText } from "../../shell/limits.ts";
import type { Reservation } from "../../shell/terminal.ts";
import { quote, utf8 } from "../../text/mod.ts";
import { Cache } from "./cache.ts";
import { Lab, LAB_NAME, StudentRecord } from "./records.ts";

export const MAX_LABS = 20;

const VERSION = 2;
const LAB = "lab";
const RECORD_FILE = /^[\da-f]{32}(?=\.json$)/;

/** What a killed server may leave: the draft of a file, and the folder of a lab that was being deleted. */
const DRAFT = /^(lab|trial|[\da-f]{32})\.json\.tmp$/;
const DELETED = /^\.deleted-/;

export class LabFolder {
  readonly #folder: Folder;
  readonly #serial = new ClosableSerial();
  /** Each answer needs its lab, which has the whole roster. */
  readonly #labs: Cache<Lab>;
  readonly #opened: Promise<void>;

  constructor(folder: Folder, reserve: () => Reservation) {
    this.#folder = folder;
    this.#labs = new Cache(reserve);
    this.#opened = this.change(() => this.#clearLeftovers())
      .catch((error) => log(`cannot clear the temporary files of homework: ${messageOf(error)}`));
  }

  async names(): Promise<string[]> {
    const names = [];
    for (const name of (await this.#folder.list()).sort()) if (await this.has(name)) names.push(name);
    return names;
  }

  async has(name: string): Promise<boolean> {
    return LAB_NAME.test(name) && await this.#folder.stat(pathOf(name, LAB)) !== undefined;
  }

  async require(name: string): Promise<void> {
    if (await this.has(name)) return;
    throw new SystemError("ENOENT", `there is no lab ${quote(name)}${didYouMean(name, await this.names())}`);
  }

  lab(name: string): Promise<Lab> {
    return this.#labs.get(name, async () => {
      await this.require(name);
      const value = await this.#read(name, LAB, Lab) ?? await this.require(name) as never;
      return { value, bytes: bytesOfText(2 * JSON.stringify(value).length) };
    });
  }

  record(name: string, id: string): Promise<StudentRecord | undefined> {
    return this.#read(name, id, StudentRecord);
  }

  async recordIds(name: string): Promise<string[]> {
    return (await this.#folder.list(name)).flatMap((file) => file.match(RECORD_FILE) ?? []);
  }

  /** All that writes runs in here, so that no other change comes between its reading and its writing. */
  change<T>(task: () => Promise<T>): Promise<T> {
    return this.#serial.run(() => {
      this.#serial.requireOpen();
      return task();
    });
  }

  async saveLab(lab: Lab): Promise<void> {
    await this.#write(lab.name, LAB, lab).finally(() => this.#labs.forget(lab.name));
  }

  saveRecord(name: string, id: string, record: StudentRecord): Promise<void> {
    return this.#write(name, id, record);
  }

  removeRecord(name: string, id: string): Promise<void> {
    return this.#folder.remove(pathOf(name, id));
  }

  async removeLab(name: string): Promise<void> {
    await this.#folder.removeFolder(name).finally(() => this.#labs.forget(name));
  }

  async close(): Promise<void> {
    await this.#serial.close();
    this.#labs.clear();
  }

  /** They hold students' work, which must not outlast its deletion. */
  async #clearLeftovers(): Promise<void> {
    const deleted = (await this.#folder.list()).find((name) => DELETED.test(name));
    if (deleted) await this.#folder.removeFolder(deleted); // which takes the others along
    for (const name of (await this.#folder.list()).filter((name) => LAB_NAME.test(name))) {
      for (const file of await this.#folder.list(name)) {
        if (DRAFT.test(file)) await this.#folder.remove(`${name}/${file}`);
      }
    }
  }

  async #read<T>(name: string, id: string, schema: z.ZodMiniType<T>): Promise<T | undefined> {
    await this.#opened; // a migration writes drafts
    const path = pathOf(name, id);
    const bytes = await this.#folder.read(path);
    if (!bytes) return undefined;
    const stored = parseJson(new TextDecoder().decode(bytes)) as { version?: unknown } | undefined;
    const isOld = stored?.version === 1;
    const content = isOld ? { rules: "threados", ...stored, secret: randomId() } : stored;
    const { data } = schema.safeParse(isOld || stored?.version === VERSION ? content : undefined);
    if (!data) {
      // The parser's own message could quote a seed.
      const cause = `it is damaged, or has a version above ${VERSION}`;
      throw new SystemError("EIO", `cannot read ${path} in the server's folder of labs: ${cause}`);
    }
    if (isOld && id === LAB) await this.#migrate(data as unknown as Lab);
    return data;
  }

  /**
   * In version 1 a lab had no secret, and each record had the hash of a password, which is dropped. The lab is
   * written last, so after a power cut this starts again. Nothing else writes meanwhile, since all need the lab.
   */
  async #migrate(lab: Lab): Promise<void> {
    for (const id of await this.recordIds(lab.name)) {
      const record = await this.record(lab.name, id).catch(() => undefined); // the report names it
      if (record) await this.saveRecord(lab.name, id, record);
    }
    await this.#write(lab.name, LAB, lab);
  }

  #write(name: string, id: string, content: object): Promise<void> {
    this.#serial.requireOpen();
    const bytes = utf8(`${JSON.stringify({ version: VERSION, ...content })}\n`);
    return this.#folder.write(pathOf(name, id), bytes, { isPrivate: true });
  }
}

function pathOf(name: string, id: string): string {
  return `${name}/${id}.json`;
}
