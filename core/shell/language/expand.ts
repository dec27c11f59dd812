// Turns the words of one command into its arguments: variables, `$(…)` and `$((…))` first, and then fields.ts.

import type { Frame } from "../context.ts";
import { overLimit, UsageError } from "../errors.ts";
import {
  BYTES_PER_PART,
  BYTES_PER_STATEMENT,
  bytesOfText,
  MAX_EXPANSION_BYTES,
  MAX_PATTERNS,
  MAX_WORDS,
  PIECE,
} from "../limits.ts";
import { bytesOf, excerpt } from "../raw_text.ts";
import type { Reservation } from "../terminal.ts";
import { parseArithmetic } from "./arithmetic.ts";
import { type Expanded, type Field, fieldOf, fileMatcher, joined, split, tooManyWords } from "./fields.ts";
import { Pattern } from "./patterns.ts";
import type { Target } from "./redirections.ts";
import { USUAL_IFS } from "./scope.ts";
import { substitute } from "./substitution.ts";
import {
  type Expansion,
  isTyped,
  type List,
  NAME,
  type Parameter,
  type Place,
  type Redirection,
  type Word,
} from "./syntax.ts";

/** What an expansion gives: a value, or pieces that know how they are to be split. */
type ExpansionResult = string | Expanded[];

const ITEMS_AT_ONCE = 256;
const LONGEST_SHOWN_NAME = 40;

/** Its text belongs to the directory. */
const BYTES_PER_LISTED_NAME = 16;

const MAY_BE_PATTERN = /[*?]|.\]/s;
const SHORT_AND_PLAIN = /^[\w.+-]{1,64}$/;

/** It also holds the command's memory, until `close`. */
export class Expander {
  /** The status of the latest `$(…)`. */
  status: number | undefined;
  readonly #memory: Reservation;
  #size = 0;
  #patterns = 0;
  #names: string[] | undefined;

  constructor(readonly frame: Frame, readonly place: Place) {
    this.#memory = frame.shell.budget.reserve();
    this.#memory.resize(BYTES_PER_STATEMENT);
  }

  close(): void {
    this.#memory.resize(0);
  }

  /** `staysWhole` picks words that are neither split nor patterns. */
  async fields(words: Word[], staysWhole?: (word: Word) => boolean): Promise<Field[]> {
    const fields: Field[] = [];
    for (const word of words) {
      const plain = this.#plainField(word);
      if (plain) this.#add(plain, fields);
      else if (staysWhole?.(word)) this.#add({ text: await this.text(word), quoted: false }, fields);
      else await this.#addSplit(await this.#pieces(word), fields);
    }
    return fields;
  }

  /** Most words are one text or one variable, with nothing to split and no pattern. Those take this short way. */
  #plainField(word: Word): Field | undefined {
    const [part] = word;
    if (word.length > 1) return undefined;
    if (part.kind === "text") {
      const isPlain = part.quoted || !MAY_BE_PATTERN.test(part.text);
      return isPlain ? fieldOf([{ text: part.text, quoted: part.quoted, source: "written" }]) : undefined;
    }
    const value = part.kind === "parameter" && !part.operator ? this.frame.scope.get(part.name) : undefined;
    const isPlain = value !== undefined && this.#ifs === USUAL_IFS && SHORT_AND_PLAIN.test(value);
    return isPlain ? { text: value, quoted: false } : undefined;
  }

  async #addSplit(pieces: Expanded[], fields: Field[]): Promise<void> {
    const { scope, shell } = this.frame;
    for (const field of split(pieces, this.#ifs)) {
      const matches = scope.options.has("f") ? undefined : fileMatcher(field);
      const found = matches ? await this.#namesThat(matches) : [];
      // A bare `-` would be the standard input.
      for (const name of found) this.#add({ text: name === "-" ? "./-" : name, quoted: true }, fields);
      // A pattern that matches nothing stays as it is.
      if (found.length === 0) this.#add(fieldOf(field), fields);
      if (fields.length % ITEMS_AT_ONCE === 0) await shell.pace();
    }
  }

  #add(field: Field, fields: Field[]): void {
    if (fields.push(field) > MAX_WORDS) throw tooManyWords();
    this.#charge(BYTES_PER_PART);
  }

  /** A word that stays one, as in an assignment or a redirection. */
  async text(word: Word): Promise<string> {
    return joined(await this.#pieces(word));
  }

  async targets(redirections: Redirection[]): Promise<Target[]> {
    const targets = [];
    for (const { target, ...rest } of redirections) targets.push({ ...rest, text: await this.text(target) });
    return targets;
  }

  async pattern(word: Word): Promise<Pattern> {
    return new Pattern(await this.#pieces(word));
  }

  get #ifs(): string {
    return this.frame.scope.get("IFS") ?? USUAL_IFS;
  }

  async #pieces(word: Word): Promise<Expanded[]> {
    const pieces: Expanded[] = [];
    for (const part of word) {
      const { quoted } = part;
      if (part.kind === "text") {
        pieces.push({ text: part.text, quoted, source: "written" });
        continue;
      }
      const started = this.#resultOf(part, quoted);
      const result = started instanceof Promise ? await started : started;
      const sizeBefore = this.#size;
      for (const piece of typeof result === "string" ? [expansion(result, quoted)] : result) {
        this.#charge(BYTES_PER_PART + bytesOfText(piece.text.length));
        pieces.push(piece);
      }
      if (Math.floor(this.#size / PIECE) > Math.floor(sizeBefore / PIECE)) await this.frame.shell.pace();
    }
    return pieces;
  }

  #resultOf(part: Expansion, quoted: boolean): ExpansionResult | Promise<ExpansionResult> {
    const { scope } = this.frame;
    switch (part.kind) {
      case "parameter":
        return part.operator ? this.#modified(part, quoted) : this.#parameter(part, quoted);
      case "output":
        return this.#outputOf(part.body);
      case "arithmetic":
        if (part.parsed) return `${part.parsed(scope)}`;
        return this.text(part.expression).then((text) => `${parseArithmetic(text)(scope)}`);
    }
  }

  #parameter({ name }: Parameter, quoted: boolean): ExpansionResult {
    const { scope, shell } = this.frame;
    if (name === "@" || (name === "*" && !quoted)) {
      const gap: Expanded = { text: this.#separator, quoted, source: "gap" };
      return scope.args.flatMap((arg) => [gap, expansion(arg, quoted)]).slice(1);
    }
    const value = this.#requiredValueOf(name);
    if (value === "" && isTyped(this.place) && /^\w/.test(name) && this.#valueOf(name) === undefined) {
      shell.hint(
        `$${excerpt(name, LONGEST_SHOWN_NAME)} is not set, so it is empty; single quotes keep the $`,
      );
    }
    return value;
  }

  /** `${#x}`, `${x:-word}` and their kin. */
  async #modified(parameter: Parameter, quoted: boolean): Promise<ExpansionResult> {
    const { name, operator = "", operand = [] } = parameter;
    await this.frame.shell.pace();
    if (operator === "length") return `${bytesOf(this.#requiredValueOf(name)).length}`;
    if (/^[%#]/.test(operator)) {
      const [value, pattern] = [this.#requiredValueOf(name), await this.pattern(operand)];
      return pattern.cutFrom(value, { atEnd: operator[0] === "%", longest: operator.length === 2 });
    }

    const value = this.#valueOf(name);
    const isMissing = value === undefined || (value === "" && operator.startsWith(":"));
    const action = operator.at(-1);
    if (action === "+") return isMissing ? "" : await this.#asValue(operand, quoted);
    if (!isMissing) return this.#parameter(parameter, quoted);
    if (action === "-") return await this.#asValue(operand, quoted);
    const text = await this.text(operand);
    if (action === "?") {
      throw new UsageError(`${name}: ${text || (value === "" ? "it is empty" : "it is not set")}`);
    }
    if (!NAME.test(name)) throw new UsageError(`$${name} cannot be given a value; use set --`);
    this.frame.scope.set(name, text);
    return text;
  }

  /** Outside of quotes, the `word` of `${x:-word}` is split like any value. */
  async #asValue(operand: Word, quoted: boolean): Promise<Expanded[]> {
    const pieces = await this.#pieces(operand);
    const asValue = (piece: Expanded) =>
      piece.source === "written" ? expansion(piece.text, piece.quoted) : piece;
    return [expansion("", quoted), ...pieces.map(asValue)];
  }

  get #separator(): string {
    return [...this.#ifs.slice(0, 2)][0] ?? "";
  }

  #valueOf(name: string): string | undefined {
    const { scope } = this.frame;
    switch (name) {
      case "?":
        return `${scope.status}`;
      case "#":
        return `${scope.args.length}`;
      case "!":
        return scope.lastJob?.toString();
      case "$":
        return `${scope.program.tid}`;
      case "-":
        return [...scope.options].join("");
      case "@":
      case "*":
        return scope.args.join(this.#separator);
      default:
        if (NAME.test(name)) return scope.get(name);
        return Number(name) === 0 ? scope.program.name : scope.args[Number(name) - 1];
    }
  }

  #requiredValueOf(name: string): string {
    const value = this.#valueOf(name);
    if (value !== undefined || !this.frame.scope.options.has("u")) return value ?? "";
    throw new UsageError(`${name}: it is not set`);
  }

  async #outputOf(body: List): Promise<string> {
    const { text, status } = await substitute(body, this.frame);
    [this.status, this.#names] = [status, undefined];
    return text;
  }

  async #namesThat(matches: (name: string) => boolean): Promise<string[]> {
    const { shell } = this.frame;
    if (++this.#patterns > MAX_PATTERNS) {
      throw new UsageError(`the command has too many patterns; the limit is ${MAX_PATTERNS}`);
    }
    const names = this.#names ??= await this.#listNames();
    const found: string[] = [];
    for (let first = 0; first < names.length; first += ITEMS_AT_ONCE) {
      if (first > 0) await shell.pace();
      found.push(...names.slice(first, first + ITEMS_AT_ONCE).filter(matches));
    }
    await shell.pace();
    return found;
  }

  async #listNames(): Promise<string[]> {
    const { sys } = this.frame.shell;
    const names = sys.must(await sys.list()).map(({ name }) => name).sort();
    this.#charge(names.length * BYTES_PER_LISTED_NAME);
    return names;
  }

  #charge(bytes: number): void {
    if ((this.#size += bytes) > MAX_EXPANSION_BYTES) {
      throw overLimit("the command's words are too large", MAX_EXPANSION_BYTES, "bytes");
    }
    this.#memory.resize(BYTES_PER_STATEMENT + this.#size);
  }
}

function expansion(text: string, quoted: boolean): Expanded {
  return { text, quoted, source: "expansion" };
}
