// Plain data as bytes. A room packs every step, so that its history is small and gives the garbage collector
// nothing to do. The same bytes go to the page and into a recording. docs/format.md describes them.

import { BLOCK_SIZE } from "../disk/block_device.ts";
import { resized } from "../disk/bytes.ts";

/** A value starts with a number, whose lowest three bits say what it is. The other bits are its count. */
const Kind = { constant: 0, natural: 1, number: 2, word: 3, text: 4, bytes: 5, list: 6, record: 7 } as const;
const KINDS = 8;

const CONSTANTS = [undefined, false, true, null];

/** These take a byte or two. Any other text is spelled out. */
const WORDS = (
  "tid by call isSystemCall args file value read writes tables files block offset before after table entries " +
  "id inode mode position kind size write descriptors fd entry threads pid name role away member error code message"
).split(" ");
const PLACE_OF_WORD = new Map(WORDS.map((word, place) => [word, place]));

const LARGEST_NATURAL = 2 ** 27;
const USUAL_CAPACITY = 1024;
const LARGEST_CAPACITY_KEPT = 64 * 1024;

export class Packer {
  #buffer = new Uint8Array(USUAL_CAPACITY);
  #length = 0;
  #zerosLeftOut = 0;

  get length(): number {
    return this.#length;
  }

  /** The length with the zeros that were left out, which whoever unpacks it has to hold. */
  get weight(): number {
    return this.#length + this.#zerosLeftOut;
  }

  /** A copy of what has been added. */
  bytes(): Uint8Array<ArrayBuffer> {
    return this.#buffer.slice(0, this.#length);
  }

  clear(): void {
    this.#length = this.#zerosLeftOut = 0;
    if (this.#buffer.length > LARGEST_CAPACITY_KEPT) this.#buffer = new Uint8Array(USUAL_CAPACITY);
  }

  add(value: unknown): this {
    if (typeof value === "string") {
      const place = PLACE_OF_WORD.get(value);
      if (place === undefined) this.#addText(Kind.text, value);
      else this.#addNumber(place * KINDS + Kind.word);
    } else if (typeof value === "number") {
      const isNatural = value >= 0 && value < LARGEST_NATURAL && Number.isInteger(value);
      if (isNatural) this.#addNumber(value * KINDS + Kind.natural);
      else this.#addText(Kind.number, String(value));
    } else if (typeof value !== "object" || value === null) {
      this.#addNumber(CONSTANTS.indexOf(value as boolean) * KINDS + Kind.constant);
    } else if (Array.isArray(value)) {
      this.#addNumber(value.length * KINDS + Kind.list);
      for (const item of value) this.add(item);
    } else if (value instanceof Uint8Array) this.#addBytes(value);
    else this.#addRecord(value as Record<string, unknown>);
    return this;
  }

  #addRecord(record: Record<string, unknown>): void {
    this.#addNumber(Kind.record);
    for (const key in record) {
      const value = record[key];
      if (value !== undefined) this.add(key).add(value);
    }
    this.#addNumber(Kind.constant);
  }

  #addText(kind: number, text: string): void {
    this.#addNumber(text.length * KINDS + kind);
    for (let i = 0; i < text.length; i++) this.#addNumber(text.charCodeAt(i));
  }

  /** Block by block, each without the zeros at its end. Most of a disk is such zeros. */
  #addBytes(bytes: Uint8Array): void {
    this.#addNumber(bytes.length * KINDS + Kind.bytes);
    for (let start = 0; start < bytes.length; start += BLOCK_SIZE) {
      const end = Math.min(start + BLOCK_SIZE, bytes.length);
      let kept = end;
      while (kept > start && bytes[kept - 1] === 0) kept--;
      this.#addNumber(kept - start);
      this.#makeRoom(kept - start);
      for (let i = start; i < kept; i++) this.#buffer[this.#length++] = bytes[i];
      this.#zerosLeftOut += end - kept;
    }
  }

  /** Seven bits a byte, the lowest first. The top bit says that more follow. */
  #addNumber(number: number): void {
    this.#makeRoom(5);
    for (; number >= 0x80; number >>>= 7) this.#buffer[this.#length++] = number & 0x7f | 0x80;
    this.#buffer[this.#length++] = number;
  }

  #makeRoom(size: number): void {
    if (this.#length + size > this.#buffer.length) {
      this.#buffer = resized(this.#buffer, 2 * this.#buffer.length);
    }
  }
}

export function pack(values: Iterable<unknown>): Uint8Array<ArrayBuffer> {
  const packer = new Packer();
  for (const value of values) packer.add(value);
  return packer.bytes();
}

/** The values that were packed, in order. */
export function unpack(packed: Uint8Array): unknown[] {
  let at = 0;
  const values = [];
  while (at < packed.length) values.push(nextValue());
  return values;

  function nextValue(): unknown {
    const head = nextNumber();
    const count = head >>> 3;
    switch (head % KINDS) {
      case Kind.constant:
        return CONSTANTS[count];
      case Kind.natural:
        return count;
      case Kind.number:
        return Number(nextText(count));
      case Kind.word:
        return WORDS[count];
      case Kind.text:
        return nextText(count);
      case Kind.bytes:
        return nextBytes(count);
      case Kind.list:
        return nextList(count);
      default:
        return nextRecord();
    }
  }

  function nextRecord(): Record<string, unknown> {
    const record: Record<string, unknown> = {};
    for (let key; (key = nextValue()) !== undefined;) record[key as string] = nextValue();
    return record;
  }

  function nextList(length: number): unknown[] {
    const list = [];
    while (list.length < length) list.push(nextValue());
    return list;
  }

  function nextText(length: number): string {
    let text = "";
    while (text.length < length) text += String.fromCharCode(nextNumber());
    return text;
  }

  function nextBytes(length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (let start = 0; start < length; start += BLOCK_SIZE) {
      for (let i = start, end = start + nextNumber(); i < end; i++) bytes[i] = nextByte();
    }
    return bytes;
  }

  function nextNumber(): number {
    for (let number = 0, shift = 0;; shift += 7) {
      const byte = nextByte();
      number |= (byte & 0x7f) << shift;
      if (byte < 0x80) return number;
    }
  }

  function nextByte(): number {
    if (at >= packed.length) throw new Error("Cannot read the steps: they are cut short.");
    return packed[at++];
  }
}
