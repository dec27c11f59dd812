// Reads the names out of a directory file, in our own layout or in whichever other one its bytes fit best.

import { getInt32 } from "../base/bytes.ts";
import { DIRECTORY_ENTRY_SIZE, LENGTH_SIZE, MAX_INODES } from "../fs/directory.ts";
import { fitsDirectory, flawOf, MAX_NAME_BYTES, MAX_NAME_CHARS } from "../fs/names.ts";
import { utf8 } from "../text/mod.ts";

export const SLASH = 0x2f;

const DECODERS = {
  "utf-8": new TextDecoder("utf-8", { ignoreBOM: true }),
  "utf-16be": new TextDecoder("utf-16be"),
  "utf-16le": new TextDecoder("utf-16le"),
};

interface NameStyle {
  entries: number;
  encoding: keyof typeof DECODERS;
  /** Bytes from one name to the next; or no padding at all; or each name right behind its own length. */
  spacing: number | "packed" | "interleaved";
}

/** Names this far apart overwrite each other. */
export const OVERLAPPING = LENGTH_SIZE;

const SPACINGS = [MAX_NAME_BYTES, "packed", MAX_NAME_CHARS, "interleaved", OVERLAPPING] as const;

/** An entry whose length is not 0. */
export interface NameEntry {
  inode: number;
  length: number;
  /** What stands in its place, legal or not. */
  text: string;
  /** Null if the text is no legal name. */
  name: string | null;
}

export interface Listing {
  style: NameStyle;
  hasRoot: boolean;
  /** Without the root's. */
  entries: NameEntry[];
  /** How long the directory file is in this style. */
  size: number;
}

export function readListing(data: Uint8Array, totalInodes: number): Listing {
  const plain = readAs(data, { entries: totalInodes, encoding: "utf-8", spacing: MAX_NAME_BYTES });
  const isSound = plain.hasRoot && plain.size === data.length && plain.entries.every(isExact);
  if (isSound || data.length === 0) return plain;

  let best = plain;
  for (const style of otherStyles(data, totalInodes)) {
    const listing = readAs(data, style);
    if (isCredible(listing) && score(listing, data) > score(best, data)) best = listing;
  }
  return best;
}

/** The text is legal, and as long as the entry says. */
export function isExact({ name, text, length }: NameEntry): boolean {
  return name !== null && text.length === length;
}

function otherStyles(data: Uint8Array, totalInodes: number): NameStyle[] {
  // The root's "/" is the first name, so it shows where the lengths end.
  const beforeRoot = Math.floor(data.indexOf(SLASH) / LENGTH_SIZE);
  const encodings = Object.keys(DECODERS) as NameStyle["encoding"][];
  return [...new Set([totalInodes, data.length / DIRECTORY_ENTRY_SIZE, beforeRoot])]
    .filter((entries) => Number.isInteger(entries) && entries >= 1 && entries <= MAX_INODES)
    .flatMap((entries) =>
      encodings.flatMap((encoding) => SPACINGS.map((spacing) => ({ entries, encoding, spacing })))
    );
}

/** Any bytes are some text in UTF-16, so a style must show the root or plain names, and mostly work. */
function isCredible({ hasRoot, entries }: Listing): boolean {
  const exact = entries.filter((entry) => isExact(entry) && (hasRoot || isAscii(entry.text)));
  const legal = hasRoot ? entries.filter((entry) => entry.name !== null) : exact;
  return (hasRoot || exact.length > 0) && 2 * legal.length >= entries.length;
}

function score({ hasRoot, entries, size }: Listing, data: Uint8Array): number {
  const points = (entry: NameEntry) =>
    isExact(entry) ? (isAscii(entry.text) ? 3 : 2) : entry.name === null ? 0 : 1;
  const start = (hasRoot ? 4 : 0) + (size === data.length ? 1 : 0);
  return entries.reduce((sum, entry) => sum + points(entry), start);
}

function isAscii(text: string): boolean {
  return /^[ -~]*$/.test(text);
}

function readAs(data: Uint8Array, style: NameStyle): Listing {
  const { spacing, encoding } = style;
  const isInterleaved = spacing === "interleaved";
  const listing: Listing = { style, hasRoot: false, entries: [], size: 0 };
  let at = isInterleaved ? LENGTH_SIZE : LENGTH_SIZE * style.entries;
  for (let inode = 0; inode < style.entries; inode++) {
    const length = getInt32(data, isInterleaved ? at - LENGTH_SIZE : LENGTH_SIZE * inode);
    let text = "";
    if (length !== 0) {
      const slot = data.subarray(at, at + MAX_NAME_BYTES);
      const whole = DECODERS[encoding].decode(slot).split("\0", 1)[0];
      text = length > 0 ? whole.slice(0, length) : whole;
      if (inode === 0) listing.hasRoot = (spacing === OVERLAPPING ? whole : text) === "/" && length <= 2;
      else listing.entries.push({ inode, length, text, name: legalName(text, slot) });
    }
    if (spacing !== "packed") at += isInterleaved ? DIRECTORY_ENTRY_SIZE : spacing;
    else if (encoding === "utf-8" && text.length === length && !text.includes("\ufffd")) {
      at += utf8(text).length;
    } else if (length > 0 && length <= MAX_NAME_CHARS) at += encoding === "utf-8" ? length : 2 * length;
  }
  listing.size = isInterleaved ? at - LENGTH_SIZE : at;
  return listing;
}

function legalName(text: string, slot: Uint8Array): string | null {
  // U+FFFD is a legal character, but it is also what the decoder makes of bytes that are no text.
  if (text.includes("\ufffd") && utf8(text).some((byte, i) => byte !== slot[i])) return null;
  const name = text.normalize("NFC");
  return flawOf(name) || !fitsDirectory(name) ? null : name;
}
