// Reads a disk file together with the journal beside it. It writes nothing.

import { applyUpdate, intactUpdates, JOURNAL_VERSION, readJournal } from "../../core/disk/journal.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { MAX_IMAGE_SIZE } from "../../core/fsck/mod.ts";
import { grouped, plural } from "../../core/text/mod.ts";
import type { HostFiles } from "./host_files.ts";

export interface StoredImage {
  name: string;
  identity: string | undefined;
}

export interface JournalDamage {
  /** One or two sentences, without a path. */
  message: string;
  journal: Uint8Array;
  /** The disk with the intact records behind the damage, if there are any. It may be inconsistent. */
  salvaged: Uint8Array | undefined;
}

export interface Recovered {
  /** The disk with every acknowledged change, unless there is `damage`. Empty if there is no file. */
  image: Uint8Array;
  /** What the file itself held. */
  stored: StoredImage;
  /** The blocks that came from the journal. */
  replayed: Set<number>;
  /** There is a journal, but it extends another image. */
  hasStrangeJournal: boolean;
  damage: JournalDamage | undefined;
}

export function journalPath(disk: string): string {
  return `${disk}.journal`;
}

/** The name by which a journal knows an image: its SHA-256. */
export async function nameOfImage(image: Uint8Array): Promise<string> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", image as Uint8Array<ArrayBuffer>)).toHex();
}

export async function recover(path: string, files: HostFiles): Promise<Recovered> {
  const before = await files.stat(path);
  if (before && before.size > MAX_IMAGE_SIZE) {
    const excess = `${path} has ${grouped(before.size)} bytes`;
    throw new SystemError("EFBIG", `${excess}; the limit for a disk image is 16 MiB`);
  }
  const stored = await files.read(path) ?? new Uint8Array();
  const journalBytes = await files.read(journalPath(path));
  // A running server may have made a checkpoint between the two reads.
  if ((await files.stat(path))?.identity !== before?.identity) return recover(path, files);

  const journal = journalBytes && readJournal(journalBytes);
  if (journal && journal.version > JOURNAL_VERSION) {
    throw new SystemError(
      "EINVAL",
      `${
        journalPath(path)
      } has version ${journal.version}, which needs a newer ThreadOS, or else it is damaged`,
    );
  }
  const name = await nameOfImage(stored);
  const isOurs = journal?.images.includes(name) ?? false;
  const updates = isOurs ? journal!.updates : [];
  const image = updates.reduce(applyUpdate, stored);
  const damage = journalBytes && (journal?.isDamaged ?? true)
    ? assessDamage(journalBytes, { image, applied: updates.length })
    : undefined;
  return {
    image,
    stored: { name, identity: before?.identity },
    replayed: new Set(updates.flatMap(({ blocks }) => [...blocks.keys()])),
    hasStrangeJournal: journalBytes !== undefined && !isOurs && !damage,
    damage,
  };
}

function assessDamage(
  journal: Uint8Array,
  { image, applied }: { image: Uint8Array; applied: number },
): JournalDamage {
  const later = intactUpdates(journal).slice(applied);
  if (later.length === 0) {
    const message =
      "the journal is damaged at its end, so the last changes before the server stopped may be missing. " +
      "A power cut can also leave it so, and then nothing is lost that was said to be saved";
    return { message, journal, salvaged: undefined };
  }
  const message = "the journal is damaged, so the last changes before the server stopped are missing. " +
    `Behind the damage it has ${plural(later.length, "intact record")}, which cannot be applied safely`;
  return { message, journal, salvaged: later.reduce(applyUpdate, image.slice()) };
}
