// printf, as dash has it but without floating point. Widths and precisions count bytes.

import { concat } from "../../base/bytes.ts";
import { SystemError } from "../../fs/errors.ts";
import { MAX_FILE_SIZE } from "../../fs/inode.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { grouped, quote } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import { UsageError } from "../errors.ts";
import { echoEscapes, formatEscapes } from "../escapes.ts";
import type { Invocation } from "../invocation.ts";
import { BYTES_PER_CHUNK, PIECE } from "../limits.ts";
import { word, words } from "../params.ts";
import { bytesOf } from "../raw_text.ts";

/** One field can fill the largest file. */
const MAX_WIDTH = MAX_FILE_SIZE;

/** A directive with its flags, width, precision and letter, or else the text up to the next one. */
const PART = /%([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?(.?)|[^%]+/gsu;

/** As C writes it: hexadecimal after 0x, octal after 0, and otherwise decimal. */
const INTEGER = /^[ \t-\r]*([+-]?)(?:0x([\da-f]+)|(0[0-7]*)|(\d+))/i;

/** More digits than this are out of range in every base. */
const MAX_DIGITS = 24;

const BASES: Record<string, number> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 };
const SPACE = 32;

interface Directive {
  flags: string;
  width: number;
  precision: number | undefined;
  letter: string;
}

export const printf: Command = command({
  name: "printf",
  summary: "print words in a format",
  details:
    "In the format, %s stands for the next word, %d for a number, %x and %o for one in hexadecimal and " +
    "octal, %c for a first byte, %b for a word with escapes, and %% for %. %5d, %-5s, %05d and %.3s set widths.\n" +
    "It understands \\n, \\t, \\\\ and octal \\NNN. The format is used again while words are left.",
  isBuiltIn: true,
  params: { first: word("FORMAT"), rest: words("WORD") },
  async *run({ first, rest }, invocation) {
    const [format, ...values] = first === "--" ? rest : [first, ...rest];
    if (format === undefined) throw new UsageError("FORMAT is missing");
    const memory = invocation.reserve();
    let [held, size] = [[] as Uint8Array[], 0];
    try {
      for await (const piece of new Formatter(values, invocation).pieces(format)) {
        held.push(piece);
        if ((size += piece.length + BYTES_PER_CHUNK) < PIECE) continue;
        memory.resize(size);
        yield concat(held);
        [held, size] = [[], 0];
      }
    } catch (error) {
      // What comes before a bad directive is still printed.
      if (error instanceof UsageError) yield concat(held);
      throw error;
    }
    yield concat(held);
  },
});

class Formatter {
  #used = 0;
  #isCut = false;

  constructor(readonly values: string[], readonly invocation: Invocation) {}

  async *pieces(format: string): AsyncGenerator<Uint8Array> {
    do {
      for (const part of format.matchAll(PART)) {
        if (!part[0].startsWith("%")) yield formatEscapes(part[0]);
        else if (part[0] === "%%") yield bytesOf("%");
        else yield await this.#convert(await this.#field(part));
        if (this.#isCut) return;
      }
    } while (this.#used > 0 && this.#used < this.values.length);
  }

  async #field([directive, flags, widthText, precisionText, letter]: string[]): Promise<Directive> {
    if (!/^[sbcdiuoxX]$/.test(letter)) {
      const cause = /[aefg]/i.test(letter) ? "there are only whole numbers, so use %d" : "write %% for a %";
      throw new UsageError(`${quote(directive)} is no directive: ${cause}`);
    }
    const sizeOf = async (text: string) =>
      Number(text === "*" ? await this.#integer({ isSigned: true }) : text);
    const width = await sizeOf(widthText);
    const precision = precisionText === undefined ? -1 : await sizeOf(precisionText);
    if (Math.max(Math.abs(width), letter in BASES ? precision : 0) > MAX_WIDTH) {
      throw new UsageError(`${quote(directive)} is too wide; the limit is ${grouped(MAX_WIDTH)} bytes`);
    }
    return {
      flags: width < 0 ? `${flags}-` : flags,
      width: Math.abs(width),
      precision: precision < 0 ? undefined : precision,
      letter,
    };
  }

  async #convert(field: Directive): Promise<Uint8Array> {
    const { letter, precision } = field;
    if (letter in BASES) {
      const value = await this.#integer({ isSigned: "di".includes(letter) });
      return padded(bytesOf(numeral(value, field)), field);
    }
    const word = this.#next() ?? "";
    if (letter === "c") return padded(Uint8Array.of(bytesOf(word)[0] ?? 0), field);
    const { bytes, isCut } = letter === "b" ? echoEscapes(word) : { bytes: bytesOf(word), isCut: false };
    this.#isCut = isCut;
    return padded(bytes.subarray(0, precision), field);
  }

  #next(): string | undefined {
    return this.values[this.#used++];
  }

  /** The next word as 64 bits. A bad number is reported, and counts as what can be read of it. */
  async #integer({ isSigned }: { isSigned: boolean }): Promise<bigint> {
    const word = this.#next() || "0";
    if (/^['"]/.test(word)) return BigInt(bytesOf(word)[1] ?? 0);
    const text = plainWord(word);
    const [read = "", sign, hex, octal, decimal = "0"] = text.match(INTEGER) ?? [];
    const digits = (hex ?? octal ?? decimal).replace(/^0+/, "").slice(0, MAX_DIGITS);
    const size = BigInt(`${hex ? "0x" : octal ? "0o" : ""}0${digits}`);
    const most = !isSigned ? 2n ** 64n - 1n : sign === "-" ? 2n ** 63n : 2n ** 63n - 1n;
    const flaw = read !== text ? "is not a whole number" : size > most && "does not fit in 64 bits";
    if (flaw) await this.invocation.complain(new SystemError("EINVAL", `${quote(word)} ${flaw}`));
    if (size > most) return isSigned && sign === "-" ? -most : most;
    const value = sign === "-" ? -size : size;
    return isSigned ? value : BigInt.asUintN(64, value);
  }
}

function numeral(value: bigint, { flags, width, precision, letter }: Directive): string {
  const size = value < 0n ? -value : value;
  let digits = size === 0n && precision === 0 ? "" : size.toString(BASES[letter]);
  digits = digits.padStart(precision ?? 0, "0");
  let prefix = "";
  if ("di".includes(letter)) {
    prefix = value < 0n ? "-" : ["+", " "].find((sign) => flags.includes(sign)) ?? "";
  } else if (flags.includes("#") && letter === "o" && !digits.startsWith("0")) prefix = "0";
  else if (flags.includes("#") && BASES[letter] === 16 && size > 0n) prefix = "0x";
  if (flags.includes("0") && !flags.includes("-") && precision === undefined) {
    digits = digits.padStart(width - prefix.length, "0");
  }
  return letter === "X" ? (prefix + digits).toUpperCase() : prefix + digits;
}

function padded(bytes: Uint8Array, { flags, width }: Directive): Uint8Array {
  if (bytes.length >= width) return bytes;
  const field = new Uint8Array(width).fill(SPACE);
  field.set(bytes, flags.includes("-") ? 0 : width - bytes.length);
  return field;
}
