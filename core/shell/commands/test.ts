// `test` and `[`: conditions on text, numbers and files. The status is 0 for true, 1 for false and 2 for bad usage.

import { SystemError } from "../../fs/errors.ts";
import { isDevice, isTerminal } from "../../kernel/channels.ts";
import { FIRST_ASIDE } from "../../kernel/descriptor_table.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { quote } from "../../text/mod.ts";
import { type Command, command } from "../command.ts";
import { Status, UsageError } from "../errors.ts";
import type { Invocation } from "../invocation.ts";
import { withoutDirectory } from "../io.ts";
import { MAX_NESTING } from "../limits.ts";
import { compareBytes } from "../lines.ts";
import { words } from "../params.ts";
import { bytesOf } from "../raw_text.ts";
import { isBadName } from "../sources.ts";

type Truth = boolean | Promise<boolean>;
type Unary = (operand: string, invocation: Invocation) => Truth;
type Binary = (left: string, right: string, invocation: Invocation) => Truth;

interface TestedFile {
  kind: "file" | "directory" | "device";
  id: number | string;
  isEmpty: boolean;
}

async function find(name: string, { sys, shell }: Invocation): Promise<TestedFile | undefined> {
  if (isDevice(name)) return { kind: "device", id: name, isEmpty: true };
  await shell.pace();
  const stat = name === "/" ? -1 : await sys.stat(withoutDirectory(name));
  if (stat !== -1) return { kind: "file", id: stat.inode, isEmpty: stat.length === 0 };
  if (name === "/" || name === ".") return { kind: "directory", id: "/", isEmpty: false };
  if (!isBadName(sys.error)) throw sys.error;
}

function existsAnd(holds: (found: TestedFile, invocation: Invocation) => boolean): Unary {
  return async (name, invocation) => {
    const found = await find(name, invocation);
    return found !== undefined && holds(found, invocation);
  };
}

function mayWrite({ kind }: TestedFile, { view }: Invocation): boolean {
  try {
    if (kind !== "device") view.requireWriter();
    return true;
  } catch (error) {
    if (error instanceof SystemError) return false;
    throw error;
  }
}

function leadsToPerson(text: string, { shell, view }: Invocation): boolean {
  const fd = Number(integerOf(text));
  return shell.audience !== undefined && fd < FIRST_ASIDE && isTerminal(view.slot(fd));
}

function integerOf(text: string): bigint {
  const [, sign, digits] = plainWord(text).match(/^[ \t-\r]*([+-]?)0*(0|[1-9]\d{0,18})[ \t-\r]*$/) ?? [];
  const value = digits === undefined ? undefined : BigInt(sign + digits);
  if (value !== undefined && value === BigInt.asIntN(64, value)) return value;
  throw new UsageError(`${quote(text)} is not a whole number of at most 64 bits`);
}

function order(left: string, right: string): number {
  return compareBytes(bytesOf(left), bytesOf(right));
}

/** A word that was put together from raw bytes may spell a character in another way. */
function isSameText(left: string, right: string): boolean {
  return left.isWellFormed() && right.isWellFormed() ? left === right : order(left, right) === 0;
}

const never = () => false;

const UNARY = new Map<string, Unary>([
  ["-z", (text) => text === ""],
  ["-n", (text) => text !== ""],
  ["-t", leadsToPerson],
  ["-f", existsAnd(({ kind }) => kind === "file")],
  ["-c", existsAnd(({ kind }) => kind === "device")],
  ["-s", existsAnd(({ isEmpty }) => !isEmpty)],
  ["-w", existsAnd(mayWrite)],
  // Files have no owners and no permissions, and none is a program.
  ...["-e", "-r", "-O", "-G"].map((name) => [name, existsAnd(() => true)] as const),
  ...["-d", "-x"].map((name) => [name, existsAnd(({ kind }) => kind === "directory")] as const),
  // There are no block devices, pipes with names, sockets, links or mode bits.
  ...["-b", "-p", "-S", "-h", "-L", "-u", "-g", "-k"].map((name) => [name, never] as const),
]);

const BINARY = new Map<string, Binary>([
  ["=", isSameText],
  ["!=", (left, right) => !isSameText(left, right)],
  ["<", (left, right) => order(left, right) < 0],
  [">", (left, right) => order(left, right) > 0],
  ["-eq", (left, right) => integerOf(left) === integerOf(right)],
  ["-ne", (left, right) => integerOf(left) !== integerOf(right)],
  ["-lt", (left, right) => integerOf(left) < integerOf(right)],
  ["-le", (left, right) => integerOf(left) <= integerOf(right)],
  ["-gt", (left, right) => integerOf(left) > integerOf(right)],
  ["-ge", (left, right) => integerOf(left) >= integerOf(right)],
  ["-ef", async (left, right, invocation) => {
    const found = await find(left, invocation);
    return found !== undefined && found.id === (await find(right, invocation))?.id;
  }],
  // An inode holds no times, so no file is newer or older than another.
  ["-nt", never],
  ["-ot", never],
]);

/** With up to four words, POSIX goes by their number, so that an operand may look like an operator. */
async function evaluate(words: string[], invocation: Invocation): Promise<boolean> {
  if (words.length <= 1) return Boolean(words[0]);
  if (words.length === 3) {
    const [left, operator, right] = [words[0], plainWord(words[1]), words[2]];
    if (BINARY.has(operator)) return BINARY.get(operator)!(left, right, invocation);
    if (operator === "-a") return left !== "" && right !== "";
    if (operator === "-o") return left !== "" || right !== "";
  }
  if (words.length <= 4) {
    if (words[0] === "!") return !await evaluate(words.slice(1), invocation);
    if (words[0] === "(" && words.at(-1) === ")") return evaluate(words.slice(1, -1), invocation);
  }
  return new Condition(words, invocation).value();
}

/** Reads and evaluates in one pass. `!` binds most tightly, then `-a`, and then `-o`. */
class Condition {
  #at = 0;

  constructor(readonly words: string[], readonly invocation: Invocation) {}

  async value(): Promise<boolean> {
    const value = await this.#or(0);
    if (this.#at === this.words.length) return value;
    const [before, word] = this.words.slice(this.#at - 1);
    const hint = word === "==" ? "; compare with =" : "";
    throw new UsageError(`an operator is expected after ${quote(before)}, not ${quote(word)}${hint}`);
  }

  async #or(depth: number): Promise<boolean> {
    let value = await this.#and(depth);
    while (this.#take("-o")) value = await this.#and(depth) || value;
    return value;
  }

  async #and(depth: number): Promise<boolean> {
    let value = await this.#not(depth);
    while (this.#take("-a")) value = await this.#not(depth) && value;
    return value;
  }

  async #not(depth: number): Promise<boolean> {
    if (this.#at > 0) await this.invocation.shell.pace();
    let isNegated = false;
    while (this.#left > 1 && this.#take("!")) isNegated = !isNegated;
    return await (this.#left > 1 && this.#take("(") ? this.#group(depth + 1) : this.#primary()) !== isNegated;
  }

  async #group(depth: number): Promise<boolean> {
    if (depth > MAX_NESTING) {
      throw new UsageError(`the limit is ${MAX_NESTING} parentheses inside each other`);
    }
    const value = await this.#or(depth);
    if (!this.#take(")")) throw new UsageError("the closing ) is missing");
    return value;
  }

  #primary(): Truth {
    const first = this.#operand();
    const binary = BINARY.get(this.#operator);
    const unary = UNARY.get(plainWord(first));
    if (binary && (this.#left > 1 || !unary)) {
      this.#at++;
      return binary(first, this.#operand(), this.invocation);
    }
    return unary && this.#left > 0 ? unary(this.#operand(), this.invocation) : first !== "";
  }

  get #left(): number {
    return this.words.length - this.#at;
  }

  /** The next word, read as an operator. */
  get #operator(): string {
    return plainWord(this.words[this.#at] ?? "");
  }

  #take(operator: string): boolean {
    if (this.#operator !== operator) return false;
    this.#at++;
    return true;
  }

  #operand(): string {
    if (this.#left > 0) return this.words[this.#at++];
    throw new UsageError(`a word is missing after ${quote(this.words.at(-1)!)}`);
  }
}

async function run(words: string[], invocation: Invocation): Promise<void> {
  invocation.status = await evaluate(words, invocation) ? Status.ok : Status.failed;
}

const details = "Text: -z A is empty, -n A is not, A = B, A != B.\n" +
  "Whole numbers: A -eq B, and likewise -ne, -lt, -le, -gt and -ge.\n" +
  "Files: -e NAME exists, -f NAME is a file, -s NAME is not empty, -w NAME may be written.\n" +
  "Conditions combine with ! (not), -a (and), -o (or) and quoted parentheses.";

export const TEST_COMMANDS: Command[] = [
  command({
    name: "test",
    summary: "succeed if a condition holds",
    details,
    params: { condition: words("CONDITION") },
    run: ({ condition }, invocation) => run(condition, invocation),
  }),
  command({
    name: "[",
    summary: "the same as test, with ] as its last word",
    details,
    params: { condition: words("CONDITION") },
    run({ condition }, invocation) {
      if (condition.at(-1) !== "]") {
        throw new UsageError("the closing ] is missing; it needs a space before it");
      }
      return run(condition.slice(0, -1), invocation);
    },
  }),
];
