// The bytes of the journal: a header, then checksummed records. docs/format.md has the layout.
//
// A record holds whole blocks, so replaying it twice does no harm. That is why one journal can extend
// both the image before a checkpoint and the image after it.

import CRC32 from "crc-32";
import { concat, getInt32, resized, setInt32 } from "../base/bytes.ts";
import { BLOCK_SIZE, blockOf, MAX_BLOCKS } from "./block_device.ts";

export const JOURNAL_VERSION = 1;

const MAGIC = "ThreadOS journal";
const HEADER_SIZE = MAGIC.length + 4;
const FRAME_SIZE = 12; // checksum, kind, length of the body
const IMAGE_RECORD = 1;
const BLOCKS_RECORD = 2;
const MAX_NAME_SIZE = 64;
const ENTRY_SIZE = 4 + BLOCK_SIZE;

/** New contents for some blocks, and the size of the image once they are written. */
export interface Update {
  imageSize: number;
  blocks: Map<number, Uint8Array>;
}

export interface Journal {
  version: number;
  /** The names of the images that these updates may be replayed onto. */
  images: string[];
  updates: Update[];
  /** Reading stopped at a record that was changed after it was written, or that may have been. */
  isDamaged: boolean;
}

/** The first bytes of a journal that extends the image called `imageName`. */
export function journalHeader(imageName: string): Uint8Array {
  const header = new Uint8Array(HEADER_SIZE);
  new TextEncoder().encodeInto(MAGIC, header);
  setInt32(header, MAGIC.length, JOURNAL_VERSION);
  return concat([header, imageRecord(imageName)]);
}

/** Says that the journal extends this image too. */
export function imageRecord(imageName: string): Uint8Array {
  return seal(IMAGE_RECORD, concat([new Uint8Array(FRAME_SIZE), new TextEncoder().encode(imageName)]));
}

/** Records what `blocks` now hold in `image`. They are recovered together or not at all. */
export function blocksRecord(image: Uint8Array, blocks: ReadonlySet<number>): Uint8Array {
  const record = new Uint8Array(FRAME_SIZE + 4 + blocks.size * ENTRY_SIZE);
  setInt32(record, FRAME_SIZE, image.length);
  let at = FRAME_SIZE + 4;
  for (const block of blocks) {
    setInt32(record, at, block);
    record.set(blockOf(image, block), at + 4);
    at += ENTRY_SIZE;
  }
  return seal(BLOCKS_RECORD, record);
}

function seal(kind: number, record: Uint8Array): Uint8Array {
  setInt32(record, 4, kind);
  setInt32(record, 8, record.length - FRAME_SIZE);
  setInt32(record, 0, CRC32.buf(record.subarray(4)));
  return record;
}

/** Reads records up to the first that is torn or damaged. Null if the bytes are no journal. */
export function readJournal(bytes: Uint8Array): Journal | null {
  const text = new TextDecoder();
  if (bytes.length < HEADER_SIZE || text.decode(bytes.subarray(0, MAGIC.length)) !== MAGIC) return null;
  const journal: Journal = {
    version: getInt32(bytes, MAGIC.length),
    images: [],
    updates: [],
    isDamaged: false,
  };
  let at = HEADER_SIZE;
  for (let record; (record = intactRecordAt(bytes, at)); at += record.length) {
    if (isUpdate(record)) journal.updates.push(readUpdate(record));
    else journal.images.push(text.decode(record.subarray(FRAME_SIZE)));
  }
  // A journal is flushed with its first record before it gets its name, so that one is never torn.
  journal.isDamaged = at === HEADER_SIZE || !isTornTail(bytes.subarray(at));
  return journal;
}

/**
 * Each record is flushed before the next is written, so a power cut can tear only the last one. A tail that
 * is not just cut short may have been whole updates, and nobody can tell a hole from later damage.
 */
function isTornTail(rest: Uint8Array): boolean {
  if (!intactRecords(rest).next().done) return false;
  if (rest.length < FRAME_SIZE + 4 + ENTRY_SIZE) return true;
  const bodySize = getInt32(rest, 8);
  return isUpdate(rest) && bodySize % ENTRY_SIZE === 4 && FRAME_SIZE + bodySize > rest.length;
}

/** Every update whose checksum is right, also behind damage. */
export function intactUpdates(bytes: Uint8Array): Update[] {
  return [...intactRecords(bytes)].filter(isUpdate).map(readUpdate);
}

function* intactRecords(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length;) {
    const record = intactRecordAt(bytes, at);
    if (record) yield record;
    at += record?.length ?? 1;
  }
}

function intactRecordAt(bytes: Uint8Array, at: number): Uint8Array | undefined {
  if (at + FRAME_SIZE > bytes.length) return undefined;
  const kind = getInt32(bytes, at + 4);
  const bodySize = getInt32(bytes, at + 8) >>> 0;
  const end = at + FRAME_SIZE + bodySize;
  if (end > bytes.length) return undefined;
  const isWellFormed = kind === IMAGE_RECORD
    ? bodySize <= MAX_NAME_SIZE
    : kind === BLOCKS_RECORD && bodySize % ENTRY_SIZE === 4 &&
      getInt32(bytes, at + FRAME_SIZE) >>> 0 <= (MAX_BLOCKS + 1) * BLOCK_SIZE;
  const isIntact = isWellFormed && CRC32.buf(bytes.subarray(at + 4, end)) === getInt32(bytes, at);
  return isIntact ? bytes.subarray(at, end) : undefined;
}

function isUpdate(record: Uint8Array): boolean {
  return getInt32(record, 4) === BLOCKS_RECORD;
}

/** Decodes what `blocksRecord` made. */
export function readUpdate(record: Uint8Array): Update {
  const blocks = new Map<number, Uint8Array>();
  for (let at = FRAME_SIZE + 4; at < record.length; at += ENTRY_SIZE) {
    blocks.set(getInt32(record, at) >>> 0, record.subarray(at + 4, at + ENTRY_SIZE));
  }
  return { imageSize: getInt32(record, FRAME_SIZE), blocks };
}

/** Changes `image` in place and returns it, or returns a new image if the size changes. */
export function applyUpdate(image: Uint8Array, { imageSize, blocks }: Update): Uint8Array {
  const result = image.length === imageSize ? image : resized(image, imageSize);
  for (const [block, bytes] of blocks) {
    const start = block * BLOCK_SIZE;
    if (start < imageSize) result.set(bytes.subarray(0, imageSize - start), start);
  }
  return result;
}
