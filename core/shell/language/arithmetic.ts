// `$((…))`: the operators of C, on whole numbers of 64 bits.

import { plainWord } from "../../text/lookalikes.ts";
import { grouped, quote } from "../../text/mod.ts";
import { UsageError } from "../errors.ts";
import { MAX_ARITHMETIC_LENGTH, MAX_NESTING } from "../limits.ts";
import { type Expression, NAME } from "./syntax.ts";

const TOKEN = /\w+|<<=?|>>=?|&&|\|\||\*\*|[-+*/%&|^<>=!]=?|\S/gu;

const truth = (holds: boolean) => holds ? 1n : 0n;

/** From the loosest to the tightest. */
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(LEVELS.flatMap((marks, level) => marks.split(" ").map((mark) => [mark, level])));

const BINARY: Record<string, (a: bigint, b: bigint) => bigint> = {
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "&": (a, b) => a & b,
  "==": (a, b) => truth(a === b),
  "!=": (a, b) => truth(a !== b),
  "<": (a, b) => truth(a < b),
  "<=": (a, b) => truth(a <= b),
  ">": (a, b) => truth(a > b),
  ">=": (a, b) => truth(a >= b),
  "<<": (a, b) => a << (b & 63n),
  ">>": (a, b) => a >> (b & 63n),
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / divisor(b),
  "%": (a, b) => a % divisor(b),
};

const UNARY = new Map<string, (a: bigint) => bigint>([
  ["+", (a) => a],
  ["-", (a) => BigInt.asIntN(64, -a)],
  ["~", (a) => ~a],
  ["!", (a) => truth(a === 0n)],
]);

const LONGEST_NUMBER = 100;
const LARGEST = 2n ** 63n - 1n;

/** Throws a UsageError, and so does the expression if it cannot be worked out. */
export function parseArithmetic(text: string): Expression {
  if (text.length > MAX_ARITHMETIC_LENGTH) {
    throw new UsageError(`$((…)) is too long; the limit is ${grouped(MAX_ARITHMETIC_LENGTH)} characters`);
  }
  return new ArithmeticParser(text.replace(/[^\0-~]/g, plainWord)).whole();
}

class ArithmeticParser {
  readonly #tokens: string[];
  #at = 0;
  #nesting = 0;

  constructor(readonly text: string) {
    this.#tokens = text.match(TOKEN) ?? [];
  }

  whole(): Expression {
    const expression = this.#assignment();
    if (this.#at < this.#tokens.length) throw this.#error("an operator");
    return expression;
  }

  #assignment(): Expression {
    const [name, mark = ""] = [this.#tokens[this.#at], this.#tokens[this.#at + 1]];
    if (!/^(<<|>>|[-+*/%&|^])?=$/.test(mark) || !NAME.test(name)) return this.#choice();
    this.#at += 2;
    const right = this.#nested(() => this.#assignment());
    const value = mark === "=" ? right : operation(mark.slice(0, -1), variable(name), right);
    return (variables) => {
      const result = value(variables);
      variables.set(name, String(result));
      return result;
    };
  }

  #choice(): Expression {
    const condition = this.#binary(0);
    if (!this.#take("?")) return condition;
    const ifTrue = this.#nested(() => this.#assignment());
    if (!this.#take(":")) throw this.#error('":"');
    const ifFalse = this.#nested(() => this.#choice());
    return (variables) => condition(variables) ? ifTrue(variables) : ifFalse(variables);
  }

  #binary(loosest: number): Expression {
    let left = this.#operand();
    for (let level; (level = PRECEDENCE.get(this.#tokens[this.#at]) ?? -1) >= loosest;) {
      left = operation(this.#tokens[this.#at++], left, this.#binary(level + 1));
    }
    return left;
  }

  #operand(): Expression {
    const token = this.#tokens[this.#at] ?? "";
    const unary = UNARY.get(token);
    if (!unary && !/^[\w(]/.test(token)) throw this.#error("a number");
    this.#at++;
    if (unary) {
      const operand = this.#nested(() => this.#operand());
      return (variables) => unary(operand(variables));
    }
    if (token === "(") {
      const inner = this.#nested(() => this.#assignment());
      if (!this.#take(")")) throw this.#error('")"');
      return inner;
    }
    if (NAME.test(token)) return variable(token);
    const value = numberOf(token);
    if (value === undefined) throw new UsageError(`${quote(token)} is no number${octalHint(token)}`);
    return () => value;
  }

  #nested(parse: () => Expression): Expression {
    if (++this.#nesting > MAX_NESTING) {
      throw new UsageError(`too much is nested in $((…)); the limit is ${MAX_NESTING} levels`);
    }
    const expression = parse();
    this.#nesting--;
    return expression;
  }

  #take(token: string): boolean {
    return this.#tokens[this.#at] === token && ++this.#at > 0;
  }

  #error(wanted: string): UsageError {
    const found = this.#tokens[this.#at];
    const lacking = ["**", ",", "["].includes(found) ? found : this.text.match(/\+\+|--/)?.[0];
    if (lacking) return new UsageError(`this shell has no ${lacking} in $((…))`);
    if (found === ".") return new UsageError("this shell has no fractions in $((…)), only whole numbers");
    const where = found ? `before ${quote(found)}` : "at the end";
    return new UsageError(`in the arithmetic ${quote(this.text.trim())}, ${wanted} is missing ${where}`);
  }
}

function operation(mark: string, left: Expression, right: Expression): Expression {
  if (mark === "&&") return (variables) => truth(left(variables) !== 0n && right(variables) !== 0n);
  if (mark === "||") return (variables) => truth(left(variables) !== 0n || right(variables) !== 0n);
  return (variables) => BigInt.asIntN(64, BINARY[mark](left(variables), right(variables)));
}

function variable(name: string): Expression {
  return (variables) => {
    const stored = variables.get(name) ?? "";
    const text = stored.length > LONGEST_NUMBER ? stored : stored.trim() || "0";
    const value = numberOf(text);
    if (value !== undefined) return value;
    throw new UsageError(`${name} is ${quote(text)}, which is no number${octalHint(text)}`);
  };
}

/** As in C, `0x` begins a hexadecimal number and `0` an octal one. One that is too large becomes the largest. */
function numberOf(text: string): bigint | undefined {
  const [, sign, digits] = /^([-+]?)(0x[\da-f]{1,64}|0[0-7]{0,64}|[1-9]\d{0,64})$/i.exec(text) ?? [];
  if (!digits) return undefined;
  const size = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  if (sign === "-") return size > LARGEST ? -LARGEST - 1n : -size;
  return size > LARGEST ? LARGEST : size;
}

function octalHint(text: string): string {
  return /^0\d+$/.test(text) ? ": a 0 in front makes it octal" : "";
}

function divisor(value: bigint): bigint {
  if (value === 0n) throw new UsageError("division by zero");
  return value;
}
