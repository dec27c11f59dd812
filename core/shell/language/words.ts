// Reads one word into its parts: text, quoted or not, and all that begins with a dollar sign.

import { plainWord } from "../../text/lookalikes.ts";
import { quote, singleQuoted } from "../../text/mod.ts";
import { UsageError } from "../errors.ts";
import { parseArithmetic } from "./arithmetic.ts";
import { type Blanks, LINE_BREAK } from "./pasted.ts";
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
const ENDS_WORD = new RegExp(`[&|<>;()]|${LINE_BREAK.source}`);

/** What may mean something to the shell, apart from a backslash. */
const SPECIAL = /[\s&|<>;()$`*?[\]{}#"'“„‘’‚′”″]/;

const EXPANSION = /`|\$[({\w?#@*!$-]/y;

const SHORT_NAME = /[A-Za-z_]\w*|[^]/y;
const LENGTH = /#([A-Za-z_]\w*|\d+|[?#@*!$-])\}/y;
const BRACED_NAME = /[A-Za-z_]\w*|\d+|[?#@*!$-]/y;
const OPERATOR = /:?[\p{Pd}−=+?]|%%?|##?/uy;

/** Reads commands up to a closing parenthesis, or to the end of an inner text. */
export type CommandReader = (scanner: Scanner) => List;

/** Says whether a parenthesis belongs to the word. It is asked once for each. */
export type IsText = (parenthesis: string) => boolean;

export interface Reading {
  isText?: IsText;
  /** A backslash stays unless it hides something from the shell, and so do two. */
  keepsBackslashes?: boolean;
}

export class WordReader {
  #keepsBackslashes = false;

  constructor(readonly scanner: Scanner, readonly readCommands: CommandReader) {}

  /** The word that starts here, which has no parts if none does. */
  word(blanks: Blanks, { isText, keepsBackslashes = false }: Reading = {}): Word {
    const { scanner } = this;
    const word: Word = [];
    this.#keepsBackslashes = keepsBackslashes;
    for (let char; (char = scanner.char) && !blanks.has(char);) {
      if (ENDS_WORD.test(char) && !("()".includes(char) && isText?.(char))) break;
      this.#readUnquoted(word);
    }
    return word;
  }

  /** All of a here-document's text. */
  document(): Word {
    const word: Word = [];
    while (!this.scanner.isAtEnd) this.#readQuoted(word, "$`\\");
    return word;
  }

  #readUnquoted(word: Word): void {
    const { scanner } = this;
    if (scanner.skipContinuation()) return;
    const quote = quoteAt(scanner);
    if (quote) this.#readQuotes(word, quote);
    else if (scanner.char === "\\") {
      this.#readBackslash(word, (next) => !this.#keepsBackslashes || SPECIAL.test(next));
    } else if (!this.#readExpansion(word, false)) {
      this.#addText(word, scanner.take(PLAIN)?.[0] ?? scanner.text[scanner.at++], false);
    }
  }

  /** One piece of what is in double quotes. A backslash hides only what is in `escapable`. */
  #readQuoted(word: Word, escapable: string): void {
    const { scanner } = this;
    if (scanner.char === "\\") {
      if (scanner.text[scanner.at + 1] === "\n" && scanner.skipContinuation()) return;
      this.#readBackslash(
        word,
        (next) => escapable.includes(next) && !(next === "\\" && this.#keepsBackslashes),
      );
    } else if (!this.#readExpansion(word, true)) {
      this.#addText(word, scanner.take(PLAIN_IN_QUOTES)?.[0] ?? scanner.text[scanner.at++], true);
    }
  }

  #readBackslash(word: Word, hides: (next: string) => boolean): void {
    const { scanner } = this;
    const next = scanner.text.charAt(scanner.at + 1);
    scanner.at += 1 + next.length;
    this.#addText(word, next !== "" && hides(next) ? next : `\\${next}`, true);
  }

  #readQuotes(word: Word, quote: Quote): void {
    const { scanner } = this;
    const { char: opener, place } = scanner;
    const escapable = `$\`\\${quote.closers}`;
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

  /** Returns whether one starts here. */
  #readExpansion(word: Word, quoted: boolean): boolean {
    const { scanner } = this;
    if (scanner.char === "$") scanner.joinContinuedToken();
    if (!scanner.peek(EXPANSION)) return false;
    const isBackquote = scanner.char === "`";
    const expansion = scanner.nested(() => isBackquote ? this.#backquotes(quoted) : this.#dollar(quoted));
    word.push({ ...expansion, quoted });
    scanner.countToken();
    return true;
  }

  #dollar(quoted: boolean): Expansion {
    const { scanner } = this;
    scanner.at++;
    if (scanner.skip("((")) return this.#arithmetic();
    if (scanner.skip("(")) return { kind: "output", body: this.readCommands(scanner) };
    if (scanner.skip("{")) return this.#bracedParameter(quoted);
    return { kind: "parameter", name: scanner.take(SHORT_NAME)![0] };
  }

  #bracedParameter(quoted: boolean): Parameter {
    const { scanner } = this;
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
      if (isQuoted && scanner.char !== '"') this.#readQuoted(operand, '$`\\"}');
      // But within them a curly quote is text.
      else if (quoted && scanner.char > "~") this.#addText(operand, scanner.text[scanner.at++], false);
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
    const { scanner, scanner: { place } } = this;
    const expression: Word = [];
    for (let open = 0; open > 0 || !scanner.skip("))");) {
      if (scanner.isAtEnd) throw scanner.unfinished("$(( is never closed by ))", place);
      if (scanner.char === "(") open++;
      else if (scanner.char === ")" && open-- === 0) {
        throw scanner.error("$(( is closed by one ), and needs two");
      }
      this.#readQuoted(expression, "$`\\");
    }
    return { kind: "arithmetic", expression, parsed: this.#parseEarly(expression) };
  }

  /** What an expansion puts into the expression is not known yet, so then only a lacking operator is certain. */
  #parseEarly(expression: Word): Expression | undefined {
    if (this.scanner.census.refusal) return undefined;
    const literal = literalOf(expression);
    const outline = expression.map((part) => part.kind === "text" ? part.text : "x").join("");
    if (literal === undefined && !/\*\*|[,[.]|(\+\+|--)$/.test(outline.trimEnd())) return undefined;
    try {
      const parsed = parseArithmetic(outline);
      this.scanner.census.parts += outline.length;
      return literal === undefined ? undefined : parsed;
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.scanner.refuse(error.message);
    }
  }

  #backquotes(quoted: boolean): Expansion {
    const { scanner, scanner: { place } } = this;
    const start = ++scanner.at;
    while (scanner.char !== "`") {
      if (scanner.isAtEnd) throw scanner.unfinished("the quote ` is never closed", place);
      scanner.at += scanner.char === "\\" ? 2 : 1;
    }
    const escape = quoted ? /\\([$`\\"])/g : /\\([$`\\])/g;
    const text = scanner.text.slice(start, scanner.at++).replace(escape, "$1");
    // It is read as the `$(…)` that it stands for.
    const inner = scanner.inner(`${text}\n)`, place);
    const body = this.readCommands(inner);
    if (!inner.isAtEnd) throw inner.error('")" closes nothing');
    return { kind: "output", body };
  }

  #addText(word: Word, text: string, quoted: boolean): void {
    const last = word.at(-1);
    if (last?.kind === "text" && last.quoted === quoted) last.text += text;
    else {
      word.push({ kind: "text", text, quoted });
      this.scanner.census.parts++;
    }
  }
}

/** The text as one word that reads back as itself. */
export function toWord(text: string): string {
  return text === "" || text.includes("\\") || SPECIAL.test(text) ? singleQuoted(text) : text;
}
