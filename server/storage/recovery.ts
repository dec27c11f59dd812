// Reads a disk file together with the journal beside it. It writes nothing.

import { applyUpdate, JOURNAL_VERSION, readJournal } from "../../core/disk/journal.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { denoFiles, type HostFiles, requireImageSize } from "./host_files.ts";

export interface Recovered {
  /** The disk with every acknowledged change. Empty if there is no file. */
  image: Uint8Array;
  /** What the file itself held. */
  stored: { name: string; identity: string | undefined };
  /** The blocks that came from the journal. */
  replayed: Set<number>;
  /** There is a journal, but it extends another image. */
  hasStrangeJournal: boolean;
}

export function journalPath(disk: string): string {
  return `${disk}.journal`;
}

/** The name by which a journal knows an image: its SHA-256. */
export async function nameOfImage(image: Uint8Array): Promise<string> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", image as Uint8Array<ArrayBuffer>)).toHex();
}

export async function recover(path: string, files: HostFiles = denoFiles): Promise<Recovered> {
  const before = await files.stat(path);
  requireImageSize(path, before?.size ?? 0);
  const stored = await files.read(path) ?? new Uint8Array();
  const journalBytes = await files.read(journalPath(path));
  // A running server may have made a checkpoint between the two reads.
  if ((await files.stat(path))?.identity !== before?.identity) return recover(path, files);

  const journal = journalBytes && readJournal(journalBytes);
  if (journal && journal.version > JOURNAL_VERSION) {
    throw new SystemError(
      "EINVAL",
      `${journalPath(path)} has version ${journal.version}, which needs a newer ThreadOS`,
    );
  }
  const name = await nameOfImage(stored);
  const isOurs = journal?.images.includes(name) ?? false;
  const updates = isOurs ? journal!.updates : [];
  return {
    image: updates.reduce(applyUpdate, stored),
    stored: { name, identity: before?.identity },
    replayed: new Set(updates.flatMap(({ blocks }) => [...blocks.keys()])),
    hasStrangeJournal: journalBytes !== undefined && !isOurs,
  };
}
