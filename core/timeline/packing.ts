// Plain data as bytes. A room packs every step, so that its history is small and gives the garbage collector
// nothing to do. The same bytes go to the page and into a recording. docs/format.md describes them.

import { resized } from "../base/bytes.ts";
import { BLOCK_SIZE } from "../disk/block_device.ts";

/** A `value` starts with a count, whose lowest three bits say which kind it is. */
const Kind = { constant: 0, natural: 1, number: 2, text: 3, bytes: 4, list: 5, record: 6 } as const;
const KINDS = 8;

const CONSTANTS: readonly unknown[] = [undefined, false, true, null];

const LARGEST_NATURAL = 2 ** 27;
const LONGEST_COUNT = 5;
const USUAL_CAPACITY = 1024;
const LARGEST_CAPACITY_KEPT = 64 * 1024;

/** `value` takes anything. The other methods are quicker, and are for data whose reader knows what comes. */
export class Packer {
  #buffer = new Uint8Array(USUAL_CAPACITY);
  #length = 0;
  #zerosLeftOut = 0;

  /** The length with the zeros that were left out, which whoever unpacks it has to hold. */
  get weight(): number {
    return this.#length + this.#zerosLeftOut;
  }

  /** A copy of what has been packed. */
  packed(): Uint8Array<ArrayBuffer> {
    return this.#buffer.slice(0, this.#length);
  }

  clear(): void {
    this.#length = this.#zerosLeftOut = 0;
    if (this.#buffer.length > LARGEST_CAPACITY_KEPT) this.#buffer = new Uint8Array(USUAL_CAPACITY);
  }

  /** A whole number from 0 up. */
  count(count: number): this {
    this.#length = putCount(this.#withRoomFor(LONGEST_COUNT), this.#length, count);
    return this;
  }

  text(text: string): this {
    const buffer = this.#withRoomFor(LONGEST_COUNT * (1 + text.length));
    let at = putCount(buffer, this.#length, text.length);
    for (let i = 0; i < text.length; i++) at = putCount(buffer, at, text.charCodeAt(i));
    this.#length = at;
    return this;
  }

  /** Whole blocks go without the zeros at their ends, since most of a disk is such zeros. */
  bytes(bytes: Uint8Array): this {
    this.count(bytes.length);
    if (bytes.length < BLOCK_SIZE) return this.#copy(bytes);
    for (let start = 0; start < bytes.length; start += BLOCK_SIZE) {
      const end = Math.min(start + BLOCK_SIZE, bytes.length);
      let kept = end;
      while (kept > start && bytes[kept - 1] === 0) kept--;
      this.count(kept - start).#copy(bytes.subarray(start, kept));
      this.#zerosLeftOut += end - kept;
    }
    return this;
  }

  value(value: unknown): this {
    if (value === undefined) return this.count(Kind.constant);
    if (typeof value === "string") return this.count(Kind.text).text(value);
    if (typeof value === "number" && value >= 0 && value < LARGEST_NATURAL && Number.isInteger(value)) {
      return this.count(value * KINDS + Kind.natural);
    }
    return this.#otherValue(value);
  }

  #otherValue(value: unknown): this {
    if (value instanceof Uint8Array) return this.count(Kind.bytes).bytes(value);
    if (typeof value === "number") return this.count(Kind.number).text(String(value));
    if (typeof value === "boolean" || value === null) {
      return this.count(CONSTANTS.indexOf(value) * KINDS + Kind.constant);
    }
    if (Array.isArray(value)) {
      this.count(value.length * KINDS + Kind.list);
      for (const item of value) this.value(item);
      return this;
    }
    const fields = Object.entries(value as object).filter(([, field]) => field !== undefined);
    this.count(fields.length * KINDS + Kind.record);
    for (const [key, field] of fields) this.text(key).value(field);
    return this;
  }

  #copy(bytes: Uint8Array): this {
    this.#withRoomFor(bytes.length).set(bytes, this.#length);
    this.#length += bytes.length;
    return this;
  }

  #withRoomFor(size: number): Uint8Array {
    if (this.#length + size > this.#buffer.length) {
      this.#buffer = resized(this.#buffer, size + 2 * this.#buffer.length);
    }
    return this.#buffer;
  }
}

/** Seven bits a byte, the lowest first. The top bit says that more follow. Returns where it ends. */
function putCount(buffer: Uint8Array, at: number, count: number): number {
  for (; count >= 0x80; count >>>= 7) buffer[at++] = count & 0x7f | 0x80;
  buffer[at] = count;
  return at + 1;
}

/** Each method reads what the packer's method of that name wrote. */
export class Unpacker {
  readonly #packed: Uint8Array;
  readonly #shares: boolean;
  #at = 0;

  /** If it `shares`, the bytes that it gives may be views of `packed`. That is quicker, if they are only read. */
  constructor(packed: Uint8Array, { shares = false }: { shares?: boolean } = {}) {
    this.#packed = packed;
    this.#shares = shares;
  }

  get isAtEnd(): boolean {
    return this.#at === this.#packed.length;
  }

  count(): number {
    for (let count = 0, shift = 0;; shift += 7) {
      const byte = this.#packed[this.#skip(1)];
      count |= (byte & 0x7f) << shift;
      if (byte < 0x80) return count;
    }
  }

  text(): string {
    let text = "";
    for (let left = this.count(); left > 0; left--) text += String.fromCharCode(this.count());
    return text;
  }

  bytes(): Uint8Array {
    const length = this.count();
    if (length < BLOCK_SIZE) return this.#shares ? this.#view(length) : this.#view(length).slice();
    let bytes: Uint8Array | undefined;
    for (let start = 0; start < length; start += BLOCK_SIZE) {
      const kept = this.#view(this.count());
      if (this.#shares && kept.length === length) return kept;
      (bytes ??= new Uint8Array(length)).set(kept, start);
    }
    return bytes!;
  }

  /** A list of as many items as the next count says. */
  list<T>(item: () => T, length: number = this.count()): T[] {
    const list = [];
    while (list.length < length) list.push(item());
    return list;
  }

  /** The caller knows what was packed here. */
  value<T>(): T {
    return this.#value() as T;
  }

  #value(): unknown {
    const head = this.count();
    const count = Math.floor(head / KINDS);
    switch (head % KINDS) {
      case Kind.constant:
        return CONSTANTS[count];
      case Kind.natural:
        return count;
      case Kind.number:
        return Number(this.text());
      case Kind.text:
        return this.text();
      case Kind.bytes:
        return this.bytes();
      case Kind.list:
        return this.list(() => this.#value(), count);
      default:
        return Object.fromEntries(this.list(() => [this.text(), this.#value()], count));
    }
  }

  #view(size: number): Uint8Array {
    return this.#packed.subarray(this.#skip(size), this.#at);
  }

  /** Returns where those bytes start. */
  #skip(size: number): number {
    if (this.#at + size > this.#packed.length) throw new Error("Cannot read the steps: they are cut short.");
    return (this.#at += size) - size;
  }
}
