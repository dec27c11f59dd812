// Reads one word into its parts: text, quoted or not, and all that begins with a dollar sign.

import { plainWord } from "../../text/lookalikes.ts";
import { quote } from "../../text/mod.ts";
import { UsageError } from "../errors.ts";
import { parseArithmetic } from "./arithmetic.ts";
import { withHyphens } from "./pasted.ts";
import { isClosed, type Quote, quoteAt } from "./quotes.ts";
import type { Scanner } from "./scanner.ts";
import {
  type Expansion,
  type Expression,
  type List,
  literalOf,
  type Parameter,
  type Word,
} from "./syntax.ts";

const PLAIN = /[^\s&|<>;()}\\"'“„‘’‚′”″$`]+/y;
const PLAIN_IN_QUOTES = /[^()}\\"”“″$`]+/y;
const ENDS_WORD = /[\s&|<>;()]/;

/** What a backslash hides in a typed line. Before anything else it stays, for `write` and `grep`. */
const SPECIAL = /[\s&|<>;*#"'“„‘]/;

/** What follows a dollar sign that is no text. In a typed line `$$` and `$-` are text. */
const EXPANSION = { typed: /[({\w?#@*!]/, program: /[({\w?#@*!$-]/ };

const SHORT_NAME = /[A-Za-z_]\w*|[^]/y;
const LENGTH = /#([A-Za-z_]\w*|\d+|[?#@*!$-])\}/y;
const BRACED_NAME = /[A-Za-z_]\w*|\d+|[?#@*!$-]/y;
const OPERATOR = /:?[\p{Pd}−=+?]|%%?|##?/uy;

/** Reads commands up to a closing parenthesis, or to the end of an inner text. */
export type CommandReader = (scanner: Scanner) => List;

export class WordReader {
  readonly #scanner: Scanner;
  readonly #readCommands: CommandReader;
  #isInArithmetic = false;

  constructor(scanner: Scanner, readCommands: CommandReader) {
    this.#scanner = scanner;
    this.#readCommands = readCommands;
  }

  /** The word that starts here, which has no parts if none does. `isText` says which parentheses belong to it. */
  word(isText: (parenthesis: string) => boolean = () => false): Word {
    const scanner = this.#scanner;
    const word: Word = [];
    for (let char; (char = scanner.char);) {
      if (ENDS_WORD.test(char) && !("()".includes(char) && isText(char))) break;
      this.#readUnquoted(word);
    }
    return word;
  }

  /** All of a here-document's text. */
  document(): Word {
    const word: Word = [];
    while (!this.#scanner.isAtEnd) this.#readQuoted(word, "$`\\");
    return word;
  }

  #readUnquoted(word: Word): void {
    const scanner = this.#scanner;
    const { char } = scanner;
    if (scanner.skipContinuation()) return;
    const quote = quoteAt(scanner, { startsWord: word.length === 0 });
    if (quote) this.#readQuotes(word, quote);
    else if (char === "\\") {
      const next = scanner.text.charAt(scanner.at + 1);
      const hides = scanner.isTyped ? SPECIAL.test(next) || this.#isExpansionAt(scanner.at + 1) : next !== "";
      scanner.at += 1 + next.length;
      this.#addText(word, hides ? next : char + next, true);
    } else if (!this.#readExpansion(word, false)) {
      const text = scanner.take(PLAIN)?.[0] ?? scanner.text[scanner.at++];
      this.#addText(word, scanner.isTyped ? text : withHyphens(text), false);
    }
  }

  /** One piece of what is in double quotes. A backslash hides only what is in `escapable`. */
  #readQuoted(word: Word, escapable: string): void {
    const scanner = this.#scanner;
    if (scanner.skipContinuation()) return;
    if (scanner.char === "\\") {
      const next = scanner.text.charAt(scanner.at + 1);
      const hides = next !== "" && (escapable.includes(next) || this.#isExpansionAt(scanner.at + 1));
      const length = hides || next === "\\" ? 2 : 1;
      this.#addText(word, hides ? next : "\\".repeat(length), true);
      scanner.at += length;
    } else if (!this.#readExpansion(word, true)) {
      this.#addText(word, scanner.take(PLAIN_IN_QUOTES)?.[0] ?? scanner.text[scanner.at++], true);
    }
  }

  #readQuotes(word: Word, quote: Quote): void {
    const scanner = this.#scanner;
    const { char: opener, place } = scanner;
    const escapable = !scanner.isTyped ? `$\`\\${quote.closers}` : opener === '"' ? '"' : "";
    const start = ++scanner.at;
    while (!isClosed(quote, scanner)) {
      if (quote.isDouble) this.#readQuoted(word, escapable);
      else scanner.at++;
    }
    if (scanner.isAtEnd) {
      const message = `the quote ${opener} is never closed`;
      // The mark in `it's` was hardly meant to take in the next lines.
      const isApostrophe = /^\p{L}'\p{L}/u.test(scanner.text.slice(Math.max(0, start - 2), start + 1));
      if (isApostrophe) throw scanner.error(message, place);
      throw scanner.unfinished(message, place, { kind: "quote", ends: [...quote.closers] });
    }
    // `""` is a word, although `"$@"` may be none.
    if (!quote.isDouble || scanner.at === start) {
      this.#addText(word, scanner.text.slice(start, scanner.at), true);
    }
    scanner.at++;
  }

  #isExpansionAt(at: number): boolean {
    const { text, isTyped } = this.#scanner;
    return text[at] === "$" && EXPANSION[isTyped ? "typed" : "program"].test(text.charAt(at + 1));
  }

  /** Returns whether one starts here. */
  #readExpansion(word: Word, quoted: boolean): boolean {
    const scanner = this.#scanner;
    if (scanner.char === "$") scanner.joinContinuedToken();
    const isBackquote = scanner.char === "`" && !scanner.isTyped;
    if (!isBackquote && !this.#isExpansionAt(scanner.at)) return false;
    const expansion = scanner.nested(() => isBackquote ? this.#backquotes(quoted) : this.#dollar(quoted));
    word.push({ ...expansion, quoted });
    scanner.countToken();
    return true;
  }

  #dollar(quoted: boolean): Expansion {
    const scanner = this.#scanner;
    const start = scanner.at++;
    if (scanner.skip("((")) return this.#arithmetic();
    if (scanner.skip("(")) return { kind: "output", body: this.#readCommands(scanner) };
    const parameter: Parameter = scanner.skip("{")
      ? this.#bracedParameter(quoted)
      : { kind: "parameter", name: scanner.take(SHORT_NAME)![0] };
    const staysAsTyped = scanner.isTyped && !parameter.operator && !this.#isInArithmetic;
    return staysAsTyped ? { ...parameter, asTyped: scanner.text.slice(start, scanner.at) } : parameter;
  }

  #bracedParameter(quoted: boolean): Parameter {
    const scanner = this.#scanner;
    const { at: start, place } = scanner;
    const length = scanner.take(LENGTH);
    if (length) return { kind: "parameter", name: length[1], operator: "length" };
    const name = scanner.take(BRACED_NAME)?.[0] ?? "";
    if (name && scanner.skip("}")) return { kind: "parameter", name };

    const operator = plainWord(scanner.take(OPERATOR)?.[0] ?? "");
    const operand: Word = [];
    // The quotes around `"${x%*.c}"` do not reach its pattern.
    const isQuoted = quoted && !/[%#]/.test(operator);
    while (!scanner.skip("}")) {
      if (scanner.isAtEnd) throw scanner.unfinished("${ is never closed by }", place);
      if (isQuoted && !quoteAt(scanner, { startsWord: false })?.isDouble) this.#readQuoted(operand, '$`\\"}');
      else this.#readUnquoted(operand);
    }
    if (!name || !operator) {
      scanner.refuse(
        `this shell has no ${quote(`\${${scanner.text.slice(start, scanner.at)}`)}; ` +
          "it has ${x}, ${#x}, and ${x:-word} with - = + ? % or #",
      );
    }
    return { kind: "parameter", name, operator, operand };
  }

  #arithmetic(): Expansion {
    const scanner = this.#scanner;
    const { place } = scanner;
    const expression: Word = [];
    const wasInArithmetic = this.#isInArithmetic;
    this.#isInArithmetic = true;
    for (let open = 0; open > 0 || !scanner.skip("))");) {
      if (scanner.isAtEnd) throw scanner.unfinished("$(( is never closed by ))", place);
      if (scanner.char === "(") open++;
      else if (scanner.char === ")" && open-- === 0) {
        throw scanner.error("$(( is closed by one ), and needs two");
      }
      this.#readQuoted(expression, "$`\\");
    }
    this.#isInArithmetic = wasInArithmetic;
    return { kind: "arithmetic", expression, parsed: this.#parseEarly(expression) };
  }

  /** What an expansion puts into the expression is not known yet, so then only a lacking operator is certain. */
  #parseEarly(expression: Word): Expression | undefined {
    if (this.#scanner.census.refusal) return undefined;
    const literal = literalOf(expression);
    const outline = expression.map((part) => part.kind === "text" ? part.text : "x").join("");
    if (literal === undefined && !/\*\*|[,[.]|(\+\+|--)$/.test(outline.trimEnd())) return undefined;
    try {
      const parsed = parseArithmetic(outline);
      this.#scanner.census.parts += outline.length;
      return literal === undefined ? undefined : parsed;
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.#scanner.refuse(error.message);
    }
  }

  #backquotes(quoted: boolean): Expansion {
    const scanner = this.#scanner;
    const { place } = scanner;
    const start = ++scanner.at;
    while (scanner.char !== "`") {
      if (scanner.isAtEnd) throw scanner.unfinished("the quote ` is never closed", place);
      scanner.at += scanner.char === "\\" ? 2 : 1;
    }
    const text = scanner.text.slice(start, scanner.at++).replace(
      quoted ? /\\([$`\\"])/g : /\\([$`\\])/g,
      "$1",
    );
    // It is read as the `$(…)` that it stands for.
    const inner = scanner.inner(`${text}\n)`, place);
    const body = this.#readCommands(inner);
    if (!inner.isAtEnd) throw inner.error('")" closes nothing');
    return { kind: "output", body };
  }

  #addText(word: Word, text: string, quoted: boolean): void {
    const last = word.at(-1);
    if (last?.kind === "text" && last.quoted === quoted) last.text += text;
    else {
      word.push({ kind: "text", text, quoted });
      this.#scanner.census.parts++;
    }
  }
}

/** The text as one word that reads back as itself. */
export function toWord(text: string): string {
  if (!SPECIAL.test(text) && !/[\\$`()]|^[’‚′”″\u200b]|^$/.test(text)) return text;
  return singleQuoted(text);
}

export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", `'"'"'`)}'`;
}
